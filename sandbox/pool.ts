import { Failure } from '../model/failure.ts';
import { raiseLimit } from '../model/limits.ts';
import { defaultScriptLimits, type ScriptLimits } from './limits.ts';
import { SandboxProcess } from './process.ts';
import type { Job } from './protocol.ts';

/** Far above any reading that the host does for a script. */
const ORPHAN_MARGIN_MS = 600_000;

/** Child processes that run scripts, started when needed and replaced when killed. */
export class Sandbox {
  readonly limits: ScriptLimits;
  readonly #processes = new Set<SandboxProcess>();
  readonly #idle: SandboxProcess[] = [];
  readonly #waiting: (() => void)[] = [];
  #running = 0;
  #closed = false;

  constructor({ limits }: { limits?: Partial<ScriptLimits> | undefined } = {}) {
    this.limits = { ...defaultScriptLimits, ...limits };
  }

  async run(
    work: Pick<Job, 'call' | 'scripts'>,
    answer: (question: string) => Promise<string>,
  ): Promise<string> {
    const {
      scriptMs,
      scriptMemoryMb: memoryMb,
      scriptResultChars: resultChars,
      scriptProcesses,
      scriptQueue,
    } = this.limits;
    if (this.#running < scriptProcesses) this.#running++;
    else if (this.#waiting.length < scriptQueue)
      await new Promise<void>((start) => this.#waiting.push(start));
    else
      throw new Failure(
        'busy',
        `${scriptQueue} scripts are waiting already. Try again shortly. ${raiseLimit('scriptQueue')}`,
      );
    let child: SandboxProcess | undefined;
    try {
      child = this.#take();
      const outcome = await child.run(
        { ...work, memoryMb, resultChars, orphanMs: scriptMs + ORPHAN_MARGIN_MS },
        scriptMs,
        answer,
      );
      this.#idle.push(child);
      return outcome;
    } catch (error) {
      child?.kill();
      throw error;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }

  close(): void {
    this.#closed = true;
    for (const child of this.#processes) child.kill();
  }

  #take(): SandboxProcess {
    if (this.#closed) throw new Failure('busy', 'The server is stopping. Try again shortly.');
    for (const child of this.#processes) if (!child.alive) this.#processes.delete(child);
    const child = this.#idle.pop() ?? new SandboxProcess();
    this.#processes.add(child);
    return child.alive ? child : this.#take();
  }
}
