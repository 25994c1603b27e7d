import { readableBy } from '../hosted/access.ts';
import type { ReadContext } from '../hosted/context.ts';
import { damageMessage } from '../hosted/damage.ts';
import type { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { holderUri } from '../link-index/backlinks.ts';
import type { Dependent } from '../link-index/dependents.ts';
import type { ChangeFault } from './check.ts';
import type { LinkFault } from './link-tester.ts';

/** These changes may well be meant, and break no link. */
const WARNINGS = ['emptied', 'retargeted', 'not-compared'];

type FaultListContext = Pick<ReadContext, 'caller' | 'catalog' | 'origin'>;

/** The faults of a change to one revision, as the caller may know of them. */
export class FaultList {
  readonly #context: FaultListContext;
  readonly #after: Revision;
  readonly #mayRead: ReturnType<typeof readableBy>;
  readonly #faults: ChangeFault[] = [];
  /** For each fault's message, the dependent files that the caller may not know of. */
  readonly #hidden = new Map<string, { fault: ChangeFault; files: Set<string> }>();

  constructor(context: FaultListContext, after: Revision) {
    this.#context = context;
    this.#after = after;
    this.#mayRead = readableBy(context);
  }

  all(): ChangeFault[] {
    const counted = [...this.#hidden.values()].map(({ fault, files: { size } }) => ({
      ...fault,
      message: `${size} private ${size === 1 ? 'file relies' : 'files rely'} on this. ${fault.message}`,
    }));
    return [...this.#faults, ...counted];
  }

  add(fault: ChangeFault): void {
    this.#faults.push(fault);
  }

  async addFor(dependent: Dependent, target: string, linkFault: LinkFault): Promise<void> {
    const { link, holder, at } = dependent;
    const isOwn = at === this.#after;
    // A pin from elsewhere is there to notice changes, and must not let a stranger forbid them.
    const severity =
      (!isOwn && linkFault.code === 'digest-mismatch') || WARNINGS.includes(linkFault.code)
        ? 'warning'
        : 'error';
    const file = isOwn ? holder.path : holderUri(this.#context.origin, dependent);
    if (await this.#mayRead(at.repository)) {
      this.#faults.push({ severity, file, line: link.line, ...linkFault });
      return;
    }
    const hidden = this.#hidden.get(linkFault.message) ?? {
      fault: { severity, file: target, line: 1, ...linkFault },
      files: new Set(),
    };
    this.#hidden.set(linkFault.message, hidden);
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
