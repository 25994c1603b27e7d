import { Outage } from './failure.ts';
import { raiseLimit } from './limits.ts';

/** On whose behalf work waits for its turn. */
export interface Requester {
  /** An account's id, or else a network address. */
  client: string;
  /** Patient work, such as a push or an audit, waits however full the queue is. */
  patient?: boolean | undefined;
  /** Background work is patient too, starts only when nothing else can, and in all has one client's share. */
  background?: boolean | undefined;
}

export interface QueueSize {
  atOnce: number;
  /** How many one client has running. By default that is all but one, which keeps a place for somebody else. */
  share?: number;
  /** How many may wait, for one client and in all. `limit` is the name of the first of these limits. */
  room?: { each: number; total: number; limit: string };
}

interface Waiter {
  start(): void;
  refuse(reason: unknown): void;
  isPatient: boolean;
}

interface Line {
  running: number;
  waiting: Set<Waiter>;
  background: Set<Waiter>;
  /** Those of `waiting` that take up room. */
  impatient: number;
}

/**
 * Gives out turns to one client after another, so that no client can starve the rest. The next turn goes to
 * whoever has the least running, and among those to whoever has waited longest since their last turn.
 */
export class FairQueue {
  readonly #size: QueueSize;
  readonly #share: number;
  /** In the order in which their clients came, or last finished a turn. */
  readonly #lines = new Map<string, Line>();
  #running = 0;
  #impatient = 0;

  constructor(size: QueueSize) {
    this.#size = size;
    this.#share = size.share ?? Math.max(1, size.atOnce - 1);
  }

  get isFull(): boolean {
    return this.#running >= this.#size.atOnce;
  }

  /** The clients whose next work would have to wait even if a place were free. */
  clientsAtTheirShare(): string[] {
    return [...this.#lines].flatMap(([client, { running }]) => (running >= this.#share ? client : []));
  }

  /** Work that is still waiting when `signal` fires gives up its place, and fails with the signal's reason. */
  async run<Result>(
    requester: Requester,
    work: () => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    signal?.throwIfAborted();
    const { client } = requester;
    const line = this.#lines.get(client) ?? {
      running: 0,
      waiting: new Set(),
      background: new Set(),
      impatient: 0,
    };
    this.#lines.set(client, line);
    const most = requester.background ? Math.min(this.#share, this.#size.atOnce) : this.#size.atOnce;
    if (this.#running < most && line.running < this.#share) this.#count(line, 1);
    else await this.#wait(line, requester, signal);
    try {
      return await work();
    } finally {
      this.#count(line, -1);
      this.#lines.delete(client);
      if (!isIdle(line)) this.#lines.set(client, line);
      this.#startNext();
    }
  }

  #count(line: Line, started: number): void {
    line.running += started;
    this.#running += started;
  }

  #wait(line: Line, { client, patient, background }: Requester, signal?: AbortSignal): Promise<void> {
    const [waiters, isPatient] = [background ? line.background : line.waiting, !!(patient || background)];
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const hold = (places: number): void => {
      if (isPatient) return;
      line.impatient += places;
      this.#impatient += places;
    };
    const leave = (): void => {
      waiters.delete(waiter);
      hold(-1);
      signal?.removeEventListener('abort', giveUp);
    };
    const waiter: Waiter = {
      isPatient,
      start: () => {
        leave();
        this.#count(line, 1);
        resolve();
      },
      refuse: (reason) => {
        leave();
        if (isIdle(line)) this.#lines.delete(client);
        reject(reason);
      },
    };
    const giveUp = (): void => waiter.refuse(signal?.reason);
    signal?.addEventListener('abort', giveUp);
    waiters.add(waiter);
    hold(1);
    this.#keepToRoom(line);
    return promise;
  }

  /** When the room is full, it is the longest line that loses its last place, so nobody can keep others out. */
  #keepToRoom(own: Line): void {
    const { room } = this.#size;
    if (!room) return;
    const refuseLast = (line: Line, what: string, limit: string): void =>
      [...line.waiting]
        .findLast(({ isPatient }) => !isPatient)
        ?.refuse(new Outage('busy', `${what} are waiting already. Try again soon. ${raiseLimit(limit)}`));
    if (own.impatient > room.each) refuseLast(own, `${room.each} of your requests`, room.limit);
    if (this.#impatient <= room.total) return;
    let longest = own;
    for (const line of this.#lines.values()) if (line.impatient > longest.impatient) longest = line;
    refuseLast(longest, `${room.total} requests`, `${room.limit}Total`);
  }

  #startNext(): void {
    for (const kind of ['waiting', 'background'] as const) {
      if (kind === 'background' && this.#running >= this.#share) return;
      let next: Line | undefined;
      for (const line of this.#lines.values())
        if (line[kind].size > 0 && line.running < (next?.running ?? this.#share)) next = line;
      const [waiter] = next?.[kind] ?? [];
      if (!waiter) continue;
      waiter.start();
      return;
    }
  }
}

function isIdle({ running, waiting, background }: Line): boolean {
  return running + waiting.size + background.size === 0;
}
