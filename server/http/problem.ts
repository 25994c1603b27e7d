import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Response } from 'express';
import type { Logger } from 'pino';
import { Failure, messageOf, systemCode } from '../../model/failure.ts';
import { Incomplete } from '../../model/resolve/assemble.ts';
import { outageOf } from '../../storage/outages.ts';
import { reworded } from '../remedies.ts';
import { PROBLEM, type ProblemBody } from './schemas/problem.ts';
import { rewordingOf } from './schemas/rewording.ts';
import { type ErrorCode, statusOf } from './statuses.ts';

export const LFS_TYPE = 'application/vnd.git-lfs+json';

/** What a problem says besides its code and its message. Git LFS has `lock`, and the HTTP API the rest. */
type Members = Partial<Omit<ProblemBody, 'code' | 'title' | 'detail'>> & { lock?: object };

/** An answer in `application/problem+json`. Its status is that of its code, unless one is given. */
export class Problem extends Error {
  readonly status: number;
  readonly code: ErrorCode;
  readonly members: Members;

  constructor(
    code: ErrorCode,
    detail: string,
    { status = statusOf(code), members = {} }: { status?: number; members?: Members } = {},
  ) {
    super(detail);
    this.status = status;
    this.code = code;
    this.members = members;
  }
}

function problemOf(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  const outage = outageOf(error);
  if (outage) return new Problem(outage.code, outage.message);
  if (error instanceof Incomplete)
    return new Problem(error.code, error.message, { members: { diagnostics: error.diagnostics } });
  if (error instanceof Failure) return new Problem(error.code, error.message);
  // Express and its body parser mark the errors that are the client's.
  const status = error instanceof Error && 'status' in error ? Number(error.status) : 500;
  if (status === 413)
    return new Problem('too-large', 'The request is larger than the limit requestBytes. Send less.');
  return status < 500
    ? new Problem('invalid-request', `${messageOf(error)}. Correct the request.`, { status })
    : undefined;
}

/** How reading a request, or writing its answer, fails once the connection has closed. */
const CLOSED = new Set<unknown>([
  'ECONNRESET',
  'EPIPE',
  'ERR_STREAM_PREMATURE_CLOSE',
  'ERR_STREAM_UNABLE_TO_PIPE',
]);

/**
 * A client may leave at any time, such as once it has a file's interface, and that is no fault of the server's.
 * A response that the server has broken off itself has an error of its own.
 */
function isHangUp(error: unknown, response: Response): boolean {
  return response.req.socket.destroyed && !response.errored && CLOSED.has(systemCode(error));
}

const rewordProblem = rewordingOf(PROBLEM);

export function answerProblems(log: Logger): ErrorRequestHandler {
  return (error, request, response, _next) => {
    if (isHangUp(error, response)) return;
    const problemId = randomUUID();
    const { status, code, message, members } =
      problemOf(error) ??
      new Problem(
        'internal',
        `The server failed. Its log has the cause, under ${problemId}; tell its operator.`,
      );
    response.locals.code = code;
    if (code === 'internal' || (code !== 'busy' && outageOf(error))) {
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
      return void response.type('text/plain').send(`${reworded(message, 'git')}\n`);
    if (response.locals.isLfs)
      return void response.type(LFS_TYPE).json({ code, message: reworded(message, 'git'), ...members });
    // An unresolved resolution keeps its own `status`.
    response
      .type('application/problem+json')
      .json(rewordProblem?.({ code, title: STATUS_CODES[status], detail: message, status, ...members }));
  };
}
