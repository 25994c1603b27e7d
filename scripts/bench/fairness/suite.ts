import { printHeading } from '../measure.ts';
import { backlinks, linkFiles } from './growth.ts';
import { hugeInterface, manyTags, pastTheLimit, treeBomb } from './large-requests.ts';
import { besideSilentReceiver, underFlood } from './second-user.ts';
import { COLUMNS } from './site.ts';

export async function benchFairness(folder: string): Promise<void> {
  printHeading('Request', ...COLUMNS);
  for (const bench of [hugeInterface, pastTheLimit, treeBomb, manyTags]) await bench(folder);
  printHeading('A second user', 'Alone', 'Beside the first');
  for (const bench of [underFlood, besideSilentReceiver]) await bench(folder);
  printHeading('Work', 'Few', 'Many', 'Ratio');
  for (const bench of [linkFiles, backlinks]) await bench(folder);
}
