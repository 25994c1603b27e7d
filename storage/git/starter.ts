/**
 * A small process that starts git on behalf of a large one. Node starts a program by copying its own process,
 * which holds up the event loop for longer the more memory it has.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { extname } from 'node:path';
import type { GitCall, GitOutcome } from './call.ts';
import type { StarterAnswer } from './starter-process.ts';

const SCRIPT = new URL(`./starter-process${extname(import.meta.url)}`, import.meta.url);

/** A starter that has passed on more than this at once is replaced, because an idle process keeps its garbage. */
const LARGE_OUTPUT_BYTES = 4 * 2 ** 20;

interface Session {
  child: ChildProcess;
  waiting: Map<number, (answer: StarterAnswer) => void>;
}

export class Starter {
  #session: Session | undefined;
  #calls = 0;

  async call(call: GitCall): Promise<GitOutcome> {
    this.#session ??= this.#start();
    const [session, id] = [this.#session, this.#calls++];
    const { child, waiting } = session;
    const answered = new Promise<StarterAnswer>((resolve) => waiting.set(id, resolve));
    // The starter keeps this process alive only while it owes an answer.
    child.ref();
    if (child.connected) child.send({ id, call });
    const answer = await answered;
    waiting.delete(id);
    if ('outcome' in answer && answer.outcome.output.length > LARGE_OUTPUT_BYTES && this.#session === session)
      this.#session = undefined;
    if (waiting.size === 0) {
      child.unref();
      if (this.#session !== session && child.connected) child.disconnect();
    }
    if ('outcome' in answer) return answer.outcome;
    // This marks it as a fault of the machine, and not of a repository.
    throw Object.assign(new Error(answer.error.message), { code: answer.error.code, syscall: 'spawn git' });
  }

  #start(): Session {
    const child = fork(SCRIPT, { execArgv: [], serialization: 'advanced', stdio: 'ignore' });
    const session: Session = { child, waiting: new Map() };
    const fail = (cause: string): void => {
      if (this.#session === session) this.#session = undefined;
      for (const [id, resolve] of session.waiting)
        resolve({ id, error: { message: `The process that starts git stopped (${cause})` } });
    };
    child
      .on('message', (answer: StarterAnswer) => session.waiting.get(answer.id)?.(answer))
      .on('error', ({ message }) => fail(message))
      .on('exit', (code, signal) => fail(String(signal ?? code)))
      .channel?.unref();
    return session;
  }
}
