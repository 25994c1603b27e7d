/** How an operator says where things are and how to serve them: by flags, or by the environment. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { Failure } from '../../model/failure.ts';
import type { ServerLimits } from '../../server/limits.ts';
import { isBucketUrl, isDatabaseUrl } from '../../server/setting-forms.ts';
import { isSmtpUrl, MAIL_ADDRESS, type SmtpSettings } from '../../server/work/mail/settings.ts';
import { ROLE_KINDS, type RoleKind } from '../../storage/blobs/s3-roles.ts';
import type { StorageLocations } from '../../storage/installation/open.ts';
import type { CommonOptions } from './options.ts';

export interface LocationOptions extends CommonOptions {
  data: string;
  database?: string;
  s3?: string;
  s3Region?: string;
  s3Role?: RoleKind;
}

/** These variables are read directly, not through a flag. Secrets are among them, since flags show in process lists. */
const FLAGLESS = [
  'S3_ACCESS_KEY',
  'S3_SECRET_KEY',
  'S3_SESSION_TOKEN',
  'METRICS_TOKEN',
  'OIDC_CLIENT_SECRET',
  'SMTP_PASSWORD',
  'TOKENS',
  'KEY_PASSPHRASE',
  'CORPUS',
];

/** A flag that the variable of the same name can stand for: `ANCHORAGE_PUBLIC_URL` for `--public-url`. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`ANCHORAGE_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/** Parses a flag that may be repeated, or hold a list with commas. */
export function listOf(
  isItem: (text: string) => boolean,
  form: string,
): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const items = text.split(/[\s,]+/).filter(Boolean);
    if (!items.every(isItem)) throw new InvalidArgumentError(`Write it as ${form}.`);
    return [...earlier, ...items];
  };
}

export function withLocations(command: Command): Command {
  return command
    .addOption(setting('--data <dir>', 'the data folder').default('data'))
    .addOption(
      setting('--database <url>', 'PostgreSQL for the catalog, as postgres://USER:PASSWORD@HOST/NAME'),
    )
    .addOption(setting('--s3 <url>', 'a bucket for large files, as https://HOST/BUCKET'))
    .addOption(setting('--s3-region <name>', "the bucket's region, if it is not us-east-1"))
    .addOption(setting('--s3-role <kind>', "take the bucket's keys from an AWS role").choices(ROLE_KINDS));
}

/** Checks the settings for storage. No message repeats a value, because it may hold a password. */
export function locationsOf({
  data,
  database,
  s3,
  s3Region,
  s3Role: role,
  limit,
}: LocationOptions): StorageLocations & { limits: Partial<ServerLimits> | undefined } {
  const { ANCHORAGE_S3_ACCESS_KEY: accessKey = '', ANCHORAGE_S3_SECRET_KEY: secretKey = '' } = process.env;
  const sessionToken = process.env.ANCHORAGE_S3_SESSION_TOKEN || undefined;
  const faults = [
    database &&
      !isDatabaseUrl(database) &&
      '--database is not a PostgreSQL URL. Write postgres://USER:PASSWORD@HOST/NAME, with odd characters percent-encoded.',
    s3 &&
      !isBucketUrl(s3) &&
      '--s3 is not the address of a bucket. Write https://HOST/BUCKET, with a name of 3 to 63 small letters, digits, dots and dashes.',
    s3 &&
      !role &&
      !(accessKey && secretKey) &&
      '--s3 needs keys. Set ANCHORAGE_S3_ACCESS_KEY and ANCHORAGE_S3_SECRET_KEY, or give --s3-role.',
    s3 &&
      role &&
      (accessKey || secretKey || sessionToken) &&
      '--s3-role takes the place of keys. Leave it out, or unset ANCHORAGE_S3_ACCESS_KEY, ANCHORAGE_S3_SECRET_KEY and ANCHORAGE_S3_SESSION_TOKEN.',
  ].filter(Boolean);
  if (faults.length > 0) throw new Failure('bad-setting', faults.join(' '));
  const credentials = role ? { role } : { accessKey, secretKey, sessionToken };
  return {
    data,
    database: database || undefined,
    s3: s3 ? { url: s3, region: s3Region || undefined, ...credentials } : undefined,
    limits: limit,
  };
}

/** Checks the settings for mail. As above, no message repeats a value. */
export function smtpOf({
  smtp: url,
  mailFrom: from = '',
}: {
  smtp?: string;
  mailFrom?: string;
}): SmtpSettings | undefined {
  if (!url) return undefined;
  const faults = [
    !isSmtpUrl(url) &&
      '--smtp is not the address of a mail server. Write smtp://USER@HOST:PORT, and put the password in ANCHORAGE_SMTP_PASSWORD.',
    !MAIL_ADDRESS.test(from) &&
      '--smtp needs a sender. Give --mail-from an address such as models@example.com.',
  ].filter(Boolean);
  if (faults.length > 0) throw new Failure('bad-setting', faults.join(' '));
  return { url, from, password: process.env.ANCHORAGE_SMTP_PASSWORD || undefined };
}

/** Finds the `ANCHORAGE_` variables that mean nothing, so that a misspelt one gets a warning. */
export function unknownVariables({ options }: Command): string[] {
  const known = new Set([
    ...options.map(({ envVar }) => envVar),
    ...FLAGLESS.map((name) => `ANCHORAGE_${name}`),
  ]);
  return Object.keys(process.env).filter((name) => name.startsWith('ANCHORAGE_') && !known.has(name));
}
