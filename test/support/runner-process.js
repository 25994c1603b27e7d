/** Runs the programs that `runner.ts` asks for. It ends when the tests' process does. */
import { execFile } from 'node:child_process';

process.on('message', ({ id, program, args, options }) => {
  const answer = (outcome) => process.connected && process.send({ id, ...outcome });
  try {
    execFile(program, args, options, (error, stdout, stderr) =>
      answer({ result: { code: error?.code ?? 0, stdout, stderr } }),
    );
  } catch (error) {
    answer({ error });
  }
});
