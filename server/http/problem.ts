import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { Failure, messageOf } from '../../model/failure.ts';
import { Incomplete } from '../../model/link/assemble.ts';

/** An answer in `application/problem+json`. */
export class Problem extends Error {
  readonly status: number;
  readonly code: string;
  readonly extra: object;

  constructor(status: number, code: string, detail: string, extra = {}) {
    super(detail);
    this.status = status;
    this.code = code;
    this.extra = extra;
  }
}

const STATUS_OF_FAILURE = new Map([
  ['no-file', 404],
  ['invalid-name', 400],
  ['invalid-schedule', 400],
  ['exists', 409],
  ['conflict', 409],
  ['unreachable', 502],
  ['busy', 503],
  ['no-sandbox', 503],
]);

function problemOf(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  if (error instanceof Incomplete)
    return new Problem(422, error.code, error.message, { diagnostics: error.diagnostics });
  if (error instanceof Failure)
    return new Problem(STATUS_OF_FAILURE.get(error.code) ?? 422, error.code, error.message);
  // Express and its body parser mark the faults that are the client's.
  const status = error instanceof Error && 'status' in error ? Number(error.status) : 500;
  if (status === 413)
    return new Problem(413, 'too-large', 'The request is larger than the limit requestBytes. Send less.');
  return status < 500
    ? new Problem(status, 'invalid-request', `${messageOf(error)}. Correct the request.`)
    : undefined;
}

export function answerProblems(log: Logger): ErrorRequestHandler {
  return (error, request, response, _next) => {
    const problem = problemOf(error);
    if (!problem) log.error({ err: error, path: request.path }, 'request failed');
    if (response.headersSent) return void response.destroy();
    // A client that is still sending reads the answer only when it has finished.
    request.resume();
    const { status, code, message, extra } =
      problem ?? new Problem(500, 'internal', 'The server failed. Its log has the cause; tell its operator.');
    if (status === 401)
      response.set(
        'WWW-Authenticate',
        request.path.startsWith('/api/') ? 'Bearer' : 'Basic realm="Anchorage"',
      );
    response.status(status).type('application/problem+json').set('Cache-Control', 'no-store');
    // An unresolved resolution keeps its own `status`.
    response.json({ code, title: STATUS_CODES[status], detail: message, status, ...extra });
  };
}
