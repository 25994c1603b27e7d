/** Work whose truth is a row of the catalog, so that no crash can lose it. A queue only shares it out. */
export interface JobKind {
  name: string;
  /** On each server. */
  atOnce: number;
  /** The ids of the rows that want work, those under way included. */
  due(limit: number): Promise<string[]>;
  /** Must bear being repeated, or called for a row that wants no more. */
  run(id: string): Promise<void>;
}

export interface JobQueue {
  /** An id that is waiting or running already is passed over. */
  offer(kind: JobKind, ids: string[]): Promise<void>;
  /** Waits for those that are running. */
  close(): Promise<void>;
}
