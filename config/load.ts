import { readFile } from 'node:fs/promises';
import type { ParseError } from 'jsonc-parser';
import type { z } from 'zod';
import { decodeText } from '../record/encoding.js';
import { fileFault } from '../record/file-fault.js';
import { isObject } from '../record/json.js';
import { messageOf, UserError } from '../record/user-error.js';
import { type Config, configSchema, defaultConfig } from './config.js';
import { configLocation, type Locations } from './locations.js';
import { RETENTION_DEFAULTS } from './retention-defaults.js';

/** The config that the flags or the environment name, or the user's own, or else the defaults. */
export async function loadConfig(flags: Locations): Promise<Config> {
  const path = configLocation(flags);
  if (!path) return defaultConfig();
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new UserError(`cannot read the config ${path}: ${fileFault(error)}`);
  });
  const text = decodeText(bytes)?.replace(/\r\n?/g, '\n');
  if (text === undefined) throw new UserError(`${path}: not UTF-8 or UTF-16 text; save it as UTF-8`);
  const value = await (/\.ya?ml$/i.test(path) ? parseYaml : parseJson)(text, path);
  const checked = configSchema.safeParse(value ?? {});
  if (checked.success) return checked.data;
  throw new UserError(`${path}: ${checked.error.issues.flatMap(describe).join('; ')}`);
}

function syntaxFault(path: string, text: string, offset: number, cause: string): UserError {
  return new UserError(`${path}, line ${text.slice(0, offset).split('\n').length}: ${cause}`);
}

// Each parser is loaded only for a file that needs it: every wrapper reads the config as it starts.
async function parseJson(text: string, path: string): Promise<unknown> {
  const { parse, printParseErrorCode } = await import('jsonc-parser');
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return withoutNulls(value);
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  throw syntaxFault(path, text, first.offset, `not valid JSON (${cause.toLowerCase()})`);
}

async function parseYaml(text: string, path: string): Promise<unknown> {
  const { parseDocument } = await import('yaml');
  const document = parseDocument(text, { prettyErrors: false, merge: true, logLevel: 'error' });
  const [first] = document.errors;
  if (first) throw syntaxFault(path, text, first.pos[0], `not valid YAML (${first.message})`);
  try {
    return withoutNulls(document.toJS());
  } catch (error) {
    const cause = error instanceof RangeError ? 'an alias contains itself' : messageOf(error);
    throw new UserError(`${path}: not valid YAML (${cause})`);
  }
}

/** In YAML, a section whose keys are all commented out is null. Only a retention limit means something by it. */
function withoutNulls(value: unknown): unknown {
  if (!isObject(value)) return value;
  const given = Object.entries(value).filter(
    ([key, member]) => member !== null || Object.hasOwn(RETENTION_DEFAULTS, key),
  );
  return Object.fromEntries(given.map(([key, member]) => [key, withoutNulls(member)]));
}

function describe(issue: z.core.$ZodIssue): string[] {
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => `unknown key ${[...issue.path, key].join('.')}`);
  return [`${issue.path.join('.') || 'the whole file'}: ${issue.message.replace(/^Invalid input: /, '')}`];
}
