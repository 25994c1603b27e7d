/** Conditional requests, as in RFC 9110, section 13. No answer has a date, so conditions on dates do not apply. */
import type { Request } from 'express';
import { Problem } from './problem.ts';

/**
 * Lists the entity tags in a header, each with its quotes, and with `W/` if it is weak. A tag may hold
 * commas.
 */
function tagsIn(header: string): string[] {
  return header.match(/(?:W\/)?"[^"]*"/g) ?? [];
}

/** Refuses a request whose If-Match fails. `etag` is the strong tag of what is asked for, if that has one. */
export function requireMatch(request: Request, etag?: string): void {
  const header = request.get('if-match');
  if (header === undefined || header === '*' || tagsIn(header).some((tag) => tag === etag)) return;
  throw new Problem(
    'precondition-failed',
    etag
      ? `The file has the ETag ${etag}, which If-Match does not name. Fetch it anew.`
      : 'Only file addresses have an ETag that If-Match can name. Leave the header out.',
  );
}

/** Whether If-None-Match says that the client has this answer already. A weak tag is enough for that. */
export function isHeldByClient(request: Request, etag?: string): boolean {
  const header = request.get('if-none-match') ?? '';
  return header === '*' || tagsIn(header).some((tag) => tag.replace(/^W\//, '') === etag);
}
