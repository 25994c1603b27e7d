import { readableBy } from '../hosted/access.ts';
import { damageMessage } from '../hosted/damage.ts';
import type { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { holderUri } from '../link-index/backlinks.ts';
import type { Dependent } from '../link-index/dependents.ts';
import type { Viewer } from '../services.ts';
import type { PushFault } from './check.ts';
import type { Breach } from './link-state.ts';

/** The faults of a change to one revision, as the caller may know of them. */
export class FaultList {
  readonly #viewer: Viewer;
  readonly #after: Revision;
  readonly #mayRead: ReturnType<typeof readableBy>;
  readonly #faults: PushFault[] = [];
  /** Per breach, the dependent files that the caller may not know of. */
  readonly #hidden = new Map<string, { fault: PushFault; files: Set<string> }>();

  constructor(viewer: Viewer, after: Revision) {
    this.#viewer = viewer;
    this.#after = after;
    this.#mayRead = readableBy(viewer);
  }

  all(): PushFault[] {
    const counted = [...this.#hidden.values()].map(({ fault, files: { size } }) => ({
      ...fault,
      message: `${size} private ${size === 1 ? 'file relies' : 'files rely'} on this. ${fault.message}`,
    }));
    return [...this.#faults, ...counted];
  }

  add(fault: PushFault): void {
    this.#faults.push(fault);
  }

  async addFor(dependent: Dependent, target: string, breach: Breach): Promise<void> {
    const { link, holder, at } = dependent;
    const isOwn = at === this.#after;
    // A pin from elsewhere is there to notice changes, and must not let a stranger forbid them.
    const severity =
      (!isOwn && breach.code === 'digest-mismatch') || breach.code === 'emptied' ? 'warning' : 'error';
    const file = isOwn ? holder.path : holderUri(this.#viewer.origin, dependent);
    if (await this.#mayRead(at.repository)) {
      this.#faults.push({ severity, file, line: link.line, ...breach });
      return;
    }
    const hidden = this.#hidden.get(breach.message) ?? {
      fault: { severity, file: target, line: 1, ...breach },
      files: new Set(),
    };
    this.#hidden.set(breach.message, hidden);
    hidden.files.add(file);
  }

  /** Warns of the repositories that could not be asked what they use. */
  async addSkipped(branches: DefaultBranches): Promise<void> {
    const { names, hidden } = await branches.skipped();
    for (const name of [...names, ...(hidden > 0 ? ['A private repository'] : [])])
      this.add({
        severity: 'warning',
        code: 'damaged-repository',
        file: this.#after.name,
        line: 1,
        message: `${damageMessage(name)} Its links were not checked.`,
      });
  }
}
