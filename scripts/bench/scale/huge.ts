/** Whether one server takes and audits a model of 100,000 parts and a million occurrences, and in how much memory. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Audit } from '../../../server/api.ts';
import { COLUMNS, Site } from '../fairness/site.ts';
import { partName } from '../generate/assembly.ts';
import { megabytes, printHeading } from '../measure.ts';
import { GeneratedModel, WITHOUT_MESHING } from './generated-model.ts';

const OCCURRENCES_PER_PART = 10;
const POLL_MS = 100;

/** The smaller model shows whether the cost is linear. Each has a server of its own. */
export async function benchHuge(folder: string): Promise<void> {
  for (const parts of [10_000, 100_000]) await benchParts(folder, parts);
}

export function benchParts(folder: string, parts: number): Promise<void> {
  return Site.using(folder, WITHOUT_MESHING, async (site) => {
    const occurrences = parts * OCCURRENCES_PER_PART;
    const model = new GeneratedModel(site, folder, 'huge', { parts, occurrences, fanOut: 100, sides: 3 });
    await model.generate();
    const counts = [parts, occurrences].map((count) => count.toLocaleString('en'));
    printHeading(`${counts[0]} parts, ${counts[1]} occurrences, ${megabytes(model.bytes)}`, ...COLUMNS);
    const audited = async (): Promise<void> => {
      const { id } = await model.api<Audit>('/audits', {});
      let audit: Audit;
      do audit = await sleep(POLL_MS).then(() => model.api<Audit>(`/audits/${id}`));
      while (audit.status !== 'done');
      if (!audit.ok || audit.files !== model.files)
        throw new Error(`The audit gave ${JSON.stringify(audit).slice(0, 1000)}`);
    };
    await site.row('The first push', () => model.push());
    await site.row('The first audit', audited);
    const head = await model.head();
    await site.row('A check-in of one part', () => model.checkInByRoute(model.nextEdit(), head));
    await site.row('An audit after that', audited);
    const uri = model.uriAt('main');
    await site.row('The first piece of its scene', () =>
      model.api(`scene?${new URLSearchParams({ uri, piece: '1' })}`),
    );
    await site.row("One part's properties", () =>
      model.api(`properties?${new URLSearchParams({ uri: `${uri}#${partName(7)}` })}`),
    );
  });
}
