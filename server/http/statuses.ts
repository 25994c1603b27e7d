/** The HTTP status of each error code. `docs/errors.md` says what the codes mean, and a test holds it to these. */
import { FAILURE_CODES, type FailureCode, OUTAGE_CODES } from '../../model/failure-codes.ts';

/** The codes that only the server gives. */
const PROBLEM_STATUSES = {
  'invalid-request': 400,
  'invalid-path': 400,
  'foreign-uri': 400,
  'not-a-branch': 400,
  'bad-mail-link': 400,
  unauthenticated: 401,
  'bad-token': 401,
  'bad-password': 401,
  forbidden: 403,
  scope: 403,
  'cross-site': 403,
  'no-sign-up': 403,
  'bad-reset-link': 403,
  protected: 403,
  'needs-proposal': 403,
  'own-change': 403,
  'no-route': 404,
  'no-repository': 404,
  'no-commit': 404,
  'no-folder': 404,
  'no-organisation': 404,
  'no-sign-on': 404,
  'no-password': 409,
  'provider-failed': 502,
  'no-audit': 404,
  'no-proposal': 404,
  'no-webhook': 404,
  'no-object': 404,
  'no-lock': 404,
  'no-mail': 409,
  'not-open': 409,
  'needs-approval': 409,
  locked: 409,
  'has-dependents': 409,
  'precondition-failed': 412,
  'too-large': 413,
  'bad-range': 416,
  'link-refused': 422,
  'would-break': 422,
  'no-reviewer': 422,
  'rate-limit': 429,
  internal: 500,
  'damaged-repository': 503,
};

export type ErrorCode = FailureCode | keyof typeof PROBLEM_STATUSES;

export const ERROR_CODES = [
  ...FAILURE_CODES,
  ...OUTAGE_CODES,
  ...Object.keys(PROBLEM_STATUSES),
] as ErrorCode[];

const STATUSES: Partial<Record<ErrorCode, number>> = {
  ...PROBLEM_STATUSES,
  'invalid-name': 400,
  'invalid-schedule': 400,
  'no-file': 404,
  'no-user': 404,
  disabled: 403,
  'last-owner': 409,
  'last-admin': 409,
  'owns-repositories': 409,
  exists: 409,
  conflict: 409,
  archived: 403,
  'over-quota': 413,
  unreachable: 502,
  busy: 503,
  'no-sandbox': 503,
  'no-database': 503,
  'no-blob-store': 503,
  'no-mesher': 503,
  'disk-full': 507,
};

/** Most failures mean that the request was understood but its files do not allow the work, which is 422. */
export function statusOf(code: ErrorCode): number {
  return STATUSES[code] ?? 422;
}
