import { z } from 'zod';

const share = z.number().min(0).max(1);

function isRegex(source: string): boolean {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
}

/** A team's own sign of a hit. With `path` alone, any value there counts that is not null, false or empty. */
const matcher = z
  .strictObject({
    /** A tool's name or `server/tool`; `*` matches any text. */
    tool: z.string().default('*'),
    path: z.string().startsWith('$', 'not a JSONPath such as $.state').optional(),
    equals: z.union([z.string(), z.number(), z.boolean()]).optional(),
    regex: z.string().min(1).refine(isRegex, 'not a regular expression').optional(),
    /** What such hits are listed under. */
    cause: z.string().min(1).optional(),
  })
  .refine(({ path, regex }) => (path ?? regex) !== undefined, 'needs a path or a regex')
  .refine(
    ({ path, equals, regex }) => equals === undefined || (path !== undefined && regex === undefined),
    'equals goes with a path, and not with a regex',
  );

const hatches = z.strictObject({
  matchers: z.array(matcher).default([]),
  /** The team's compressed tools, each with the primitives that do the same job. */
  tools: z.record(z.string(), z.array(z.string())).default({}),
  /** A tool with fewer calls gets no verdict from its rates. */
  minCalls: z.int().min(1).default(20),
  /** The share of calls that end in a hit, or else in an error, from which a tool is to be refined. */
  refineRate: share.default(0.1),
  /** The hit rate from which it is to be retired. */
  retireRate: share.default(0.5),
  /** A shipped tool with a smaller share of its chain's occurrences is to be refined. */
  minAdoption: share.default(0.25),
  /** So is one with this share of calls that retry a write without an idempotency key. */
  unkeyedRetryRate: share.default(0.01),
  /** Conditional paths in its schema, or exclusive sets of arguments in use, from which a tool is to be split. */
  splitBranches: z.int().min(2).default(5),
  /** The same for arguments that belong to only some of those sets. */
  splitParameters: z.int().min(2).default(8),
  /** The share of a tool's primitives that an agent must call after a success for that to be a silent fallback. */
  fallbackShare: share.default(0.5),
});

export const hatchSections = { hatches: hatches.prefault({}) };
