import { userWithId } from '../../../storage/catalog/accounts.ts';
import type { StoredNotification } from '../../../storage/catalog/notifications.ts';
import {
  allRepositories,
  type Repository,
  visibleRepositories,
} from '../../../storage/catalog/repositories.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { offersTo } from '../../../storage/catalog/transfer-offers.ts';
import type { Details } from '../../work/notify.ts';
import type { Notification } from './responses.ts';

/** Puts one user's notifications into words, and leaves out those about what the user may not see at this moment. */
export async function describeNotifications(
  { catalog, origin }: { catalog: Catalog; origin: string },
  userId: string,
  stored: StoredNotification[],
): Promise<Notification[]> {
  const seen = new Map<string | null, Repository | undefined>();
  for (const id of new Set(stored.flatMap((row) => [row.repository_id, row.dependent_id ?? []].flat()))) {
    const [name] = await allRepositories(catalog, id);
    if (name) seen.set(id, (await visibleRepositories(catalog, { id: userId }, name))[0]);
  }
  const [offers, reader] = stored.some(({ kind }) => kind === 'offer')
    ? [await offersTo(catalog, userId), await userWithId(catalog, userId)]
    : [];
  return stored.flatMap((row) => {
    const { kind } = row;
    const facts = { id: row.id, kind, read: row.is_read === 1, at: row.created_at };
    if (kind === 'offer') {
      // The repository may be private, so it is named only while the offer stands.
      const offer = offers?.find(({ id }) => id === row.repository_id);
      if (!offer || !reader) return [];
      return {
        ...facts,
        text: `${actorOf(row)} offers to transfer ${nameOf(offer)} to you`,
        url: `${origin}/${reader.name}`,
      };
    }
    const [repository, dependent] = [seen.get(row.repository_id), seen.get(row.dependent_id)];
    // What happened while a repository was private may have been withheld from the public since.
    if (!repository || !(repository.collaborates || row.was_public)) return [];
    if (row.dependent_id && !dependent?.collaborates) return [];
    const { text, page } = wordsFor({ ...row, kind }, repository, dependent);
    const url = `${origin}/${repository.owner}/${encodeURIComponent(repository.name)}/-/${page}`;
    return { ...facts, text, url };
  });
}

function actorOf({ actor }: StoredNotification): string {
  return actor ?? 'Someone';
}

function nameOf({ owner, name }: Pick<Repository, 'owner' | 'name'>): string {
  return `${owner}/${name}`;
}

/** An audit's findings are never quoted, since they may name what only its auditor can read. */
function wordsFor(
  row: StoredNotification & { kind: Exclude<Notification['kind'], 'offer'> },
  repository: Repository,
  dependent: Repository | undefined,
): { text: string; page: string } {
  const [actor, place] = [actorOf(row), nameOf(repository)];
  const onProposal = (deed: string): { text: string; page: string } => ({
    text: `${actor} ${deed} proposal ${row.proposal} of ${place}: ${row.title}`,
    page: `proposals/${row.proposal}`,
  });
  switch (row.kind) {
    case 'proposal':
      return onProposal('opened');
    case 'comment':
      return onProposal('commented on');
    case 'review':
      return onProposal('asked you to review');
    case 'audit':
      return { text: `An audit of ${place} failed`, page: 'audits' };
    case 'dependency': {
      const { change }: Details = JSON.parse(row.details);
      if (!change || !dependent)
        return { text: `A file that ${place} uses has changed on another host`, page: 'audits' };
      const { commit, part, others, usedBy } = change;
      const rest = others > 0 ? `, and ${others} more that ${nameOf(dependent)} uses` : '';
      return {
        text: `${actor} changed ${part} in ${place}, which ${usedBy} in ${nameOf(dependent)} uses${rest}`,
        page: commit ? `history/${commit}` : 'history',
      };
    }
  }
}
