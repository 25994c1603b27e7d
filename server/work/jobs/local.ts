import type { DueWork } from '../../../storage/catalog/due-work.ts';
import type { Performer } from './taker.ts';

/** Works on rows of the catalog in this process. A row that is offered again while it has a turn is passed over. */
export class LocalJobs {
  readonly #performer: Performer<string>;
  readonly #underway = new Map<string, Promise<unknown>>();
  readonly #ended: (error?: unknown) => void;

  /** `perform` is given a row's id. `ended` is called when that row can be offered again. */
  constructor(performer: Performer<string>, ended: (error?: unknown) => void) {
    this.#performer = performer;
    this.#ended = ended;
  }

  offer(rows: DueWork[]): void {
    const { queue, perform } = this.#performer;
    for (const { id, client } of rows) {
      if (this.#underway.has(id)) continue;
      const running = queue
        .run({ client, patient: true }, () => perform(id))
        .finally(() => this.#underway.delete(id));
      this.#underway.set(
        id,
        running.then(() => this.#ended(), this.#ended),
      );
    }
  }

  /** Waits for the jobs that have been offered. */
  async stop(): Promise<void> {
    await Promise.all(this.#underway.values());
  }
}
