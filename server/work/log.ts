import { destination, type Logger, pino } from 'pino';
import { messageOf, systemCode } from '../../model/failure.ts';
import { printableJson } from '../../model/printable.ts';

/** Logs only these parts of an error, since a library's error may carry its connection, password and all. */
function describe(error: unknown): object {
  const { name, stack, cause } = error instanceof Error ? error : ({} as Partial<Error>);
  return {
    type: name,
    message: messageOf(error),
    code: systemCode(error),
    stack,
    ...(cause !== undefined && { cause: describe(cause) }),
  };
}

/** Opens a log that writes lines of JSON to stderr. */
export function openLog(level: string): Logger {
  // A log that cannot be written must not stop the server.
  const stderr = destination({ fd: 2, maxLength: 2 ** 20 }).on('error', () => {});
  return pino({ level, serializers: { err: describe }, hooks: { streamWrite: printableJson } }, stderr);
}
