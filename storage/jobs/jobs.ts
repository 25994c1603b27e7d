/** Work whose truth is a row of the catalog, so that no crash can lose it. A queue only shares it out. */
export interface JobKind {
  name: string;
  /** How many jobs of this kind each server runs at once. */
  atOnce: number;
  /** The ids of the rows that want work, those under way included. */
  due(limit: number): Promise<string[]>;
  /** Does one job. It must be safe to repeat, and to call for a row whose work is done. */
  run(id: string): Promise<void>;
}

export interface JobQueue {
  /** An id that is waiting or running already is passed over. */
  offer(kind: JobKind, ids: string[]): Promise<void>;
  /** Waits for the jobs that are running. */
  close(): Promise<void>;
}
