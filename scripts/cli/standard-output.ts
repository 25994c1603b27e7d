import { fstatSync, writeFileSync } from 'node:fs';
import { messageOf, systemCode } from '../../model/failure.ts';

/** Resolves to false once the reader has left, as `head` does early. Any other fault ends the program. */
export async function writeStandardOutput(data: string | Uint8Array): Promise<boolean> {
  try {
    // Node's own stream does not notice when a disk that fills up takes only a part of a write.
    if (fstatSync(process.stdout.fd).isFile()) writeFileSync(process.stdout.fd, data);
    else
      await new Promise<void>((resolve, reject) =>
        process.stdout.write(data, (error) => (error ? reject(error) : resolve())),
      );
    return true;
  } catch (error) {
    if (systemCode(error) === 'EPIPE') return false;
    process.stderr.write(
      `error: Standard output is incomplete (${messageOf(error)}). Make room for it, or send it elsewhere.\n`,
    );
    process.exit(1);
  }
}
