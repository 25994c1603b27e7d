import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { Failure, messageOf } from '../../model/failure.ts';
import { Incomplete } from '../../model/resolve/assemble.ts';
import { outageOf } from '../../storage/outages.ts';

export const LFS_TYPE = 'application/vnd.git-lfs+json';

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
  const outage = outageOf(error);
  if (outage) return new Problem(outage.code === 'disk-full' ? 507 : 503, outage.code, outage.message);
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
    const problemId = randomUUID();
    const { status, code, message, extra } =
      problemOf(error) ??
      new Problem(
        500,
        'internal',
        `The server failed. Its log has the cause, under ${problemId}; tell its operator.`,
      );
    response.locals.code = code;
    if (code === 'internal' || outageOf(error)) {
      response.locals.problemId = problemId;
      log.error({ err: error, problemId }, 'request failed');
    }
    if (response.headersSent) return void response.destroy();
    // A client that is still sending reads the answer only when it has finished.
    request.resume();
    if (status === 401)
      response.set(
        'WWW-Authenticate',
        /^\/(api\/|metrics)/.test(request.path) ? 'Bearer' : 'Basic realm="Anchorage"',
      );
    if (status === 503) response.set('Retry-After', '5');
    // A download may have set these before it failed.
    for (const header of ['Content-Length', 'Content-Disposition', 'ETag']) response.removeHeader(header);
    response.status(status).set('Cache-Control', 'no-store');
    // Git shows its user the text of a refusal only if that is plain.
    if (status !== 401 && request.get('user-agent')?.startsWith('git/'))
      return void response.type('text/plain').send(`${message}\n`);
    if (response.locals.isLfs) return void response.type(LFS_TYPE).json({ code, message, ...extra });
    // An unresolved resolution keeps its own `status`.
    response
      .type('application/problem+json')
      .json({ code, title: STATUS_CODES[status], detail: message, status, ...extra });
  };
}
