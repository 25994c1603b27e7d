import { Outage } from '../../model/failure.ts';
import { FairQueue, type Requester } from '../../model/fair-queue.ts';
import { defaultScriptLimits, type ScriptLimits } from '../limits.ts';
import type { Job } from '../protocol.ts';
import { SandboxProcess } from './process.ts';

/** A child ends itself this long after its time limit. The margin leaves room for the host's reading. */
const ORPHAN_MARGIN_MS = 600_000;

/** Runs scripts on behalf of one user. */
export interface Runner {
  readonly limits: ScriptLimits;
  run(
    work: Pick<Job, 'first' | 'models' | 'call'>,
    answer: (request: string) => Promise<string>,
  ): Promise<string>;
}

/** Child processes that run scripts, started when needed and replaced when killed. */
export class Sandbox implements Runner {
  readonly limits: ScriptLimits;
  readonly #processes = new Set<SandboxProcess>();
  readonly #idle: SandboxProcess[] = [];
  readonly #queue: FairQueue;
  #closed = false;

  constructor({ limits }: { limits?: Partial<ScriptLimits> | undefined } = {}) {
    this.limits = { ...defaultScriptLimits, ...limits };
    const { scriptProcesses: atOnce, scriptQueue: each, scriptQueueTotal: total } = this.limits;
    // A call is over in seconds, so no process needs to be kept free.
    this.#queue = new FairQueue({ atOnce, share: atOnce, room: { each, total, limit: 'scriptQueue' } });
  }

  /** Gives a runner whose calls queue as this requester's. */
  for(requester: Requester): Runner {
    return { limits: this.limits, run: (work, answer) => this.run(work, answer, requester) };
  }

  run(
    work: Parameters<Runner['run']>[0],
    answer: Parameters<Runner['run']>[1],
    requester: Requester = { client: '' },
  ): Promise<string> {
    const { scriptMs, scriptMemoryMb: memoryMb, scriptResultChars: resultChars } = this.limits;
    return this.#queue.run(requester, async () => {
      const child = this.#take();
      try {
        const outcome = await child.run(
          { ...work, memoryMb, resultChars, orphanMs: scriptMs + ORPHAN_MARGIN_MS },
          scriptMs,
          answer,
        );
        this.#idle.push(child);
        return outcome;
      } catch (error) {
        child.kill();
        throw error;
      }
    });
  }

  close(): void {
    this.#closed = true;
    for (const child of this.#processes) child.kill();
  }

  #take(): SandboxProcess {
    if (this.#closed) throw new Outage('busy', 'The server is stopping. Try again shortly.');
    for (const child of this.#processes) if (!child.alive) this.#processes.delete(child);
    const child = this.#idle.pop() ?? new SandboxProcess();
    this.#processes.add(child);
    return child.alive ? child : this.#take();
  }
}
