import type { Stores } from '../../storage/installation/open.ts';
import type { ModelContext } from '../hosted/context.ts';
import type { Meshes } from '../work/meshes/meshes.ts';

/** Enough to check a change, commit it, and queue the audits and webhooks that follow from it. */
export interface CommitContext extends ModelContext, Pick<Stores, 'largeFiles'> {
  meshes: Meshes;
  /** Tells the job queue that the catalog has new work for it. */
  wake(): void;
}
