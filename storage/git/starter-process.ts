/** The process that `starter.ts` talks to. It ends with its parent. */
import { type GitCall, type GitOutcome, makeCall } from './call.ts';

export type StarterAnswer = { id: number } & (
  | { outcome: GitOutcome }
  | { error: Pick<NodeJS.ErrnoException, 'message' | 'code'> }
);

const answer = (message: StarterAnswer): unknown => process.connected && process.send?.(message);

process.on('message', ({ id, call }: { id: number; call: GitCall }) =>
  makeCall(call).then(
    (outcome) => answer({ id, outcome }),
    ({ message, code }: NodeJS.ErrnoException) => answer({ id, error: { message, code } }),
  ),
);
process.on('disconnect', () => process.exit());
// These reach the server's whole group, and the server then finishes its requests, which need git.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
