import { z } from 'zod';

const variableName = z.string().regex(/^[A-Za-z_]\w*$/, 'must be the name of an environment variable');
const address = z.string().regex(/^[^\p{Cc}]+@[^\p{Cc}]+$/u, 'must be a mail address');

const webhook = z
  .strictObject({
    url: z
      .string()
      .regex(/^https?:\/\//i, 'must be an http or https URL')
      .optional(),
    urlEnv: variableName.optional(),
  })
  .refine(({ url, urlEnv }) => (url === undefined) !== (urlEnv === undefined), 'needs either url or urlEnv');

const mail = z
  .strictObject({
    host: z.string().min(1),
    port: z.number().int().min(1).max(65_535).default(587),
    /** Without it: `implicit` on port 465, `none` on loopback, and `starttls` elsewhere. */
    tls: z.enum(['implicit', 'starttls', 'none']).optional(),
    user: z.string().min(1).optional(),
    password: z.string().min(1).optional(),
    passwordEnv: variableName.optional(),
    from: address,
    to: z.preprocess((given) => (typeof given === 'string' ? [given] : given), z.array(address).min(1)),
  })
  .refine(
    ({ user, password, passwordEnv }) => [password, passwordEnv].filter(Boolean).length === (user ? 1 : 0),
    'user goes with either password or passwordEnv',
  );

export type MailSettings = z.infer<typeof mail>;

const report = z.strictObject({
  folder: z.string().min(1).optional(),
  webhook: webhook.optional(),
  mail: mail.optional(),
  /** How long after a week's end the dashboard makes its report. */
  delayHours: z.number().min(0).max(167).default(0),
  /** How many missed weeks before the last complete one are made up for. */
  catchUpWeeks: z.number().int().min(0).max(52).default(4),
});

export const reportSections = { report: report.prefault({}) };
