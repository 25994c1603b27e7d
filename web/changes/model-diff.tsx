import { useMemo } from 'react';
import type { Tags } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { TagList } from '../components/value-text.tsx';
import { compareScenes } from '../viewer/compare.ts';
import { HostedScene } from '../viewer/hosted-model.tsx';
import { DifferenceView } from './difference-view.tsx';

/** A model that is new has no `before`, and one that is gone no `after`. */
interface Versions {
  before: string | undefined;
  after: string | undefined;
}

export function ModelDiff({ title, before, after }: Versions & { title: string }) {
  const inBoth = before !== undefined && after !== undefined;
  const difference = useApi('GET /diff', { a: before ?? '', b: after ?? '' }, { enabled: inBoth });
  const old = useApi('GET /scene', { uri: before ?? '' }, { enabled: before !== undefined });
  const now = useApi('GET /scene', { uri: after ?? '' }, { enabled: after !== undefined });
  const needed = [before && old, after && now, inBoth && difference].filter(
    (query) => typeof query === 'object',
  );
  const awaited = needed.find(({ isSuccess }) => !isSuccess);
  const scene = useMemo(
    () => (awaited ? undefined : compareScenes(old.data, now.data, difference.data)),
    [awaited, old.data, now.data, difference.data],
  );
  return (
    <>
      <Panel title={title} note={inBoth ? 'compared by meaning' : undefined}>
        {inBoth ? (
          <Loaded query={difference} what="the comparison">
            {(found) => (
              <>
                <DifferenceView difference={found} />
                {found.anchors.changed.length + found.anchors.added.length > 0 && (
                  <TagChanges before={before} after={after} />
                )}
              </>
            )}
          </Loaded>
        ) : (
          <p className="padded">This model is {after ? 'new' : 'removed'}.</p>
        )}
      </Panel>
      {scene && <HostedScene scene={scene} />}
      {awaited && awaited !== difference && (
        <Loaded query={awaited as typeof now} what="the 3D view">
          {() => null}
        </Loaded>
      )}
    </>
  );
}

/** Lists old and new tags. Releasing a part changes only its tags, so a reviewer must see their values. */
function TagChanges({ before, after }: { before: string; after: string }) {
  const old = useApi('GET /interface', { uri: before }).data;
  const now = useApi('GET /interface', { uri: after }).data;
  if (!old || !now) return null;
  const earlier = new Map(old.anchors.map(({ name, tags }) => [name, tags]));
  const tagsBefore = (name: string): Tags => earlier.get(name) ?? {};
  const changed = now.anchors.filter(
    ({ name, tags }) => JSON.stringify(tags) !== JSON.stringify(tagsBefore(name)),
  );
  return (
    <Table columns={['Anchor', 'Tags before', 'Tags after']} rows={changed}>
      {({ name, tags }) => (
        <>
          <td className="code">{name}</td>
          <td>
            <TagList tags={tagsBefore(name)} file={before} />
          </td>
          <td>
            <TagList tags={tags} file={after} />
          </td>
        </>
      )}
    </Table>
  );
}
