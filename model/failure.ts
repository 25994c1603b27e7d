import type { FailureCode, OutageCode } from './failure-codes.ts';

/**
 * An operation could not be done because of its input. The code is stable; the message gives the
 * place, the cause and the remedy. Faults inside a file are not failures: see `Diagnostic`.
 */
export class Failure extends Error {
  override readonly name = 'Failure';
  readonly code: FailureCode;

  constructor(code: FailureCode, message: string) {
    super(message);
    this.code = code;
  }
}

/**
 * The disk, the database or the blob store is not doing its job, or a queue is full. Unlike a `Failure`, it says
 * nothing about the input, so nothing may be concluded or recorded from it. The message is fit for any user to read.
 */
export class Outage extends Error {
  override readonly name = 'Outage';
  readonly code: OutageCode;

  constructor(code: OutageCode, message: string, cause?: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

/** Whether a library's error is this project's own, or the system's, and so not about the bytes that it was given. */
export function isPassedOn(error: unknown): boolean {
  return (
    error instanceof Failure || error instanceof Outage || (error instanceof Error && 'syscall' in error)
  );
}

/** For `catch`, where a `Failure` only means that there is no result. */
export function noneOnFailure(error: unknown): undefined {
  if (error instanceof Failure) return undefined;
  throw error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}
