import { Ajv } from 'ajv';
import { readTextFile } from '../../model/content/text-file.ts';
import { Failure, messageOf } from '../../model/failure.ts';

/** What the server sends to one other host, on behalf of these users only. */
export interface HostCredential {
  origin: string;
  /** The value of the Authorization header. */
  authorization: string;
  users: string[];
}

const SCHEMA = {
  type: 'array',
  items: {
    type: 'object',
    properties: {
      origin: { type: 'string', pattern: '^https?://[^/@]+/?$' },
      authorization: { type: 'string', pattern: '^[ -~]+$' },
      users: { type: 'array', items: { type: 'string' } },
    },
    required: ['origin', 'authorization', 'users'],
    additionalProperties: false,
  },
};

export function readCredentials(path: string): HostCredential[] {
  const ajv = new Ajv();
  const text = readTextFile(path);
  try {
    const list: HostCredential[] = JSON.parse(text);
    if (!ajv.validate(SCHEMA, list)) throw new Error(ajv.errorsText(ajv.errors, { dataVar: 'list' }));
    return list.map((credential) => ({ ...credential, origin: new URL(credential.origin).origin }));
  } catch (error) {
    // The parser's own message would quote the file, secrets and all.
    const cause = error instanceof SyntaxError ? 'it is not JSON' : messageOf(error);
    throw new Failure(
      'bad-credentials',
      `${path} cannot be used: ${cause}. Write a list of {"origin", "authorization", "users"}.`,
    );
  }
}
