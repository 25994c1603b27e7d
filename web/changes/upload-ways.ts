/** The things that can be done with an upload, and which of them is done unless the person says otherwise. */
import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { EarlierWay, EarlierWays } from '../../server/api.ts';
import { parametersOf, type RepositoryPath } from '../address.ts';
import { type BodyOf, send } from '../api/client.ts';
import type { QueuedUpload } from './upload-queue.ts';

export interface Way {
  id: string;
  label: string;
  /** What will happen, in a sentence. */
  hint: string;
  request: Omit<BodyOf<'POST /repos/:owner/:repo/commits'>['files'][number], 'path'>;
}

export interface Plan {
  ways: Way[];
  /** It is undefined while the person has to choose. */
  way: Way | undefined;
  /** The ways of earlier revisions, if none of them is taken. */
  passedOver: string[];
}

const FIRST_WAYS = {
  file: ['Keep it as one file', ''],
  split: [
    'Split it into one file per part or storey',
    'Each part gets its own history, and people can change different parts at the same time.',
  ],
  expose: [
    'Keep it, and let other models link to its parts',
    'A small file beside it gives its parts names that last from one revision to the next.',
  ],
  unpack: ['Unpack it into a folder', ''],
} as const;
const UNSPLIT =
  'You can view, measure and compare it. To check its parts out and in one by one, choose to split it.';

export function useEarlierWays(
  place: RepositoryPath,
  base: string | null,
  paths: string[],
): UseQueryResult<EarlierWays[]> {
  const input = { ...parametersOf(place), body: { base, branch: place.rev, paths } };
  return useQuery({
    queryKey: ['upload ways', input],
    queryFn: async ({ signal }) => (await send('POST /repos/:owner/:repo/upload-ways', input, signal)).files,
    enabled: paths.length > 0,
  });
}

export function planFor(item: QueuedUpload, found: EarlierWays | undefined): Plan {
  const isModel = Boolean(item.uploaded?.model?.instances);
  const earlier = isModel && found ? found.ways.map((way) => repeated(way, found.path)) : [];
  const offered = firstWaysFor(item);
  const hintOf = (as: keyof typeof FIRST_WAYS): string =>
    as === 'file' && offered.includes('split') ? UNSPLIT : FIRST_WAYS[as][1];
  const first = offered
    .filter((as) => !earlier.some(({ id }) => id === as))
    .map((as): Way => ({ id: as, label: FIRST_WAYS[as][0], hint: hintOf(as), request: { as } }));
  const ways = [...earlier, ...first];
  const way =
    ways.find(({ id }) => id === item.choice) ??
    (earlier.length === 0 || found?.isSure ? ways[0] : undefined);
  const isPassedOver = earlier.length > 0 && way && !earlier.includes(way);
  return { ways, way, passedOver: isPassedOver ? (found?.ways.map(targetOf) ?? []) : [] };
}

function firstWaysFor({ uploaded, file }: QueuedUpload): (keyof typeof FIRST_WAYS)[] {
  if (uploaded?.isArchive) return /\.zip$/i.test(file.name) ? ['unpack', 'file'] : ['file', 'unpack'];
  const model = uploaded?.model;
  if (!model?.instances || model.anchors) return ['file'];
  return model.occurrences || model.storeys || model.facilityParts
    ? ['file', 'split', 'expose']
    : ['file', 'expose'];
}

function targetOf({ as, into }: EarlierWay): string {
  return as === 'checkin'
    ? into.replace(/^(.*)#([^#]*)$/s, (_, folder, part) => `${part} in ${folder || 'this model'}`)
    : into;
}

function repeated(way: EarlierWay, path: string): Way {
  const { as, into, keep, sameName } = way;
  const [target, stem] = [targetOf(way), path.replace(/\.\w+$/, '')];
  const [label, effect] = {
    split: [
      `Update the split model in ${target}/`,
      `Only the parts that differ will change.${keep ? ' The file itself is kept too.' : ''}`,
    ],
    expose: [`Keep it, and update ${target}`, 'Links to its parts will lead to this revision.'],
    checkin: [`Check it in as ${target}`, 'The rest of that model stays as it is.'],
  }[as] as [string, string];
  return {
    // A way that writes where a first upload would takes that one's place.
    id: as !== 'checkin' && into === (as === 'split' ? stem : `${stem}.interface.p21`) ? as : `${as} ${into}`,
    label,
    hint: `${sameName ? 'This was done last time.' : 'By its name, this is a new version of an earlier upload.'} ${effect}`,
    request: as === 'checkin' ? { checkin: into } : { as, into, keep },
  };
}
