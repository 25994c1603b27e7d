import type { Migration } from 'kysely/migration';
import * as accountStates from './account-states.ts';
import * as accountsAndRepositories from './accounts-and-repositories.ts';
import * as commentPins from './comment-pins.ts';
import * as conformance from './conformance.ts';
import * as largeFiles from './large-files.ts';
import * as linkBaselines from './link-baselines.ts';
import * as linksAndAudits from './links-and-audits.ts';
import * as notifications from './notifications.ts';
import * as organisations from './organisations.ts';
import * as partSearch from './part-search.ts';
import * as peopleAndProposals from './people-and-proposals.ts';
import * as repositoryLife from './repository-life.ts';
import * as reviews from './reviews.ts';
import * as sessionOrigins from './session-origins.ts';
import * as withdrawal from './withdrawal.ts';

/** Migrations are applied in the order of their names. A released migration never changes. */
export const MIGRATIONS: Record<string, Migration> = {
  '001-accounts-and-repositories': accountsAndRepositories,
  '002-links-and-audits': linksAndAudits,
  '003-people-and-proposals': peopleAndProposals,
  '004-large-files': largeFiles,
  '005-conformance': conformance,
  '006-session-origins': sessionOrigins,
  '007-withdrawal': withdrawal,
  '008-link-baselines': linkBaselines,
  '009-comment-pins': commentPins,
  '010-part-search': partSearch,
  '011-organisations': organisations,
  '012-repository-life': repositoryLife,
  '013-account-states': accountStates,
  '014-reviews': reviews,
  '015-notifications': notifications,
};
