import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';

export interface GitObject {
  id: string;
  type: string;
  size: number;
  /** The object's content. It is empty if only `info` was asked for. */
  bytes: Buffer;
}

export type Question = 'info' | 'contents';

interface Session {
  child: ChildProcessByStdio<Writable, Readable, null>;
  waiting: { question: Question; resolve(object: GitObject | undefined): void; reject(error: Error): void }[];
}

const IDLE_MS = 5000;
const MOST_PROCESSES = 64;

/** Those that have a process, with the one that was asked last at the end. */
const running = new Set<CatFile>();

/** A `git cat-file` that stays up between questions, so that a hot read starts no process. */
export class CatFile {
  readonly #folder: string;
  readonly #environment: NodeJS.ProcessEnv;
  #session: Session | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(folder: string, environment: NodeJS.ProcessEnv) {
    this.#folder = folder;
    this.#environment = environment;
  }

  /** `name` holds no line break. */
  ask(question: Question, name: string): Promise<GitObject | undefined> {
    this.#session ??= this.#start();
    const { child, waiting } = this.#session;
    running.delete(this);
    if (running.add(this).size > MOST_PROCESSES) running.values().next().value?.close();
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
    return new Promise((resolve, reject) => {
      waiting.push({ question, resolve, reject });
      // Questions that are asked together are sent together, which spares git from being woken for each.
      if (child.stdin.writableCorked === 0) {
        child.stdin.cork();
        process.nextTick(() => child.stdin.uncork());
      }
      child.stdin.write(`${question} ${name}\n`);
    });
  }

  /** Questions already asked are still answered. */
  close(): void {
    running.delete(this);
    this.#session?.child.stdin.end();
    this.#session = undefined;
  }

  #start(): Session {
    const child = spawn('git', ['--git-dir', this.#folder, 'cat-file', '--batch-command'], {
      env: this.#environment,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const session: Session = { child, waiting: [] };
    const fail = (cause: unknown): void => {
      if (this.#session === session) this.#session = undefined;
      for (const { reject } of session.waiting.splice(0))
        reject(new Error('git cat-file stopped', { cause }));
    };
    child.on('error', fail).on('close', fail);
    child.stdin.on('error', fail);
    let held: Buffer = Buffer.alloc(0);
    // The chunks of a large object are joined once, when the last has come.
    let [later, missing] = [[] as Buffer[], 0];
    child.stdout.on('data', (chunk: Buffer) => {
      later.push(chunk);
      missing -= chunk.length;
      if (missing > 0) return;
      held = Buffer.concat([held, ...later]);
      later = [];
      for (let lineEnd = held.indexOf('\n'); lineEnd >= 0; lineEnd = held.indexOf('\n')) {
        const [, id, type = '', size = '0'] =
          /^([0-9a-f]{40}) (\w+) (\d+)$/.exec(held.toString('latin1', 0, lineEnd)) ?? [];
        const end = lineEnd + (id && session.waiting[0]?.question === 'contents' ? Number(size) + 1 : 0);
        missing = end + 1 - held.length;
        if (missing > 0) return;
        session.waiting
          .shift()
          ?.resolve(
            id ? { id, type, size: Number(size), bytes: held.subarray(lineEnd + 1, end) } : undefined,
          );
        held = held.subarray(end + 1);
      }
    });
    return session;
  }
}
