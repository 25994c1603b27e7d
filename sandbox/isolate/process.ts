import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { extname } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Failure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import { node24 } from '../node-24.ts';
import type { Job } from '../protocol.ts';
import { CONFINING_FLAGS, ISOLATED_VM } from './confinement.ts';

const CHILD = fileURLToPath(new URL(`./child${extname(import.meta.url)}`, import.meta.url));

/** The parent's end of one sandbox process. What comes from it is text, and is not trusted. */
export class SandboxProcess {
  alive = true;
  readonly #child: ChildProcessByStdio<Writable, Readable, Readable>;
  readonly #lines: AsyncIterator<string>;
  /** The start of what the child writes to standard error. */
  #stderr = '';
  readonly #ready: Promise<IteratorResult<string>>;

  constructor() {
    this.#child = spawn(node24(), [...CONFINING_FLAGS, CHILD, ISOLATED_VM], {
      env: {},
      stdio: ['pipe', 'pipe', 'pipe'],
    });
    // `run` notices any of these failures as the end of the child's output.
    this.#child.on('error', () => this.kill()).on('exit', () => this.kill());
    this.#child.stdin.on('error', () => this.kill());
    this.#child.stderr.on('data', (chunk) => {
      this.#stderr = (this.#stderr + chunk).slice(0, 4000);
    });
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    this.#ready = this.#lines.next();
  }

  /** Gives the outcome as JSON. The clock stops while `answer` works. */
  async run(job: Job, allowedMs: number, answer: (question: string) => Promise<string>): Promise<string> {
    if ((await this.#ready).done)
      throw new Failure(
        'no-sandbox',
        `A sandbox process did not start (${/^\w*Error.*/m.exec(this.#stderr)?.[0] ?? 'it gave no cause'}). Run npm rebuild node, install Anchorage again, or tell the server's operator.`,
      );
    let remainingMs = allowedMs;
    let timedOut = false;
    for (let message = JSON.stringify(job); ; ) {
      const started = performance.now();
      const timer = setTimeout(() => {
        timedOut = true;
        this.kill();
      }, remainingMs);
      this.#child.stdin.write(`${message}\n`);
      const line = await this.#lines.next().finally(() => clearTimeout(timer));
      remainingMs -= performance.now() - started;
      if (!line.done && line.value.startsWith('=')) return line.value.slice(1);
      if (line.done || remainingMs <= 0) {
        this.kill();
        const error =
          timedOut || remainingMs <= 0
            ? `The script ran for more than ${allowedMs} ms. ${raiseLimit('scriptMs')}`
            : `The script's process ended, most likely for lack of memory. ${raiseLimit('scriptMemoryMb')}`;
        return JSON.stringify({ error });
      }
      message = await answer(line.value.slice(1));
    }
  }

  kill(): void {
    this.alive = false;
    this.#child.kill('SIGKILL');
  }
}
