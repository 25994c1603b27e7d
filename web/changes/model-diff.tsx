import { useMemo } from 'react';
import type { Difference, Tags } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { TagList } from '../components/value-text.tsx';
import { compareScenes } from '../viewer/compare.ts';
import { HostedScene } from '../viewer/hosted-model.tsx';

/** A model that is new has no `before`, and one that is gone no `after`. */
interface Versions {
  before: string | undefined;
  after: string | undefined;
}

const NAMES_SHOWN = 50;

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
            {(found) => <Meaning difference={found} before={before} after={after} />}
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

function Meaning({ difference, before, after }: { difference: Difference; before: string; after: string }) {
  const { same, instances, products, anchors, other, header, diagnostics } = difference;
  const rows = [
    ...Object.entries(products).map(([change, named]) => ({
      what: 'Products',
      change,
      names: named.map(({ name, title }) => title || name),
    })),
    ...Object.entries(anchors).map(([change, names]) => ({ what: 'Anchors', change, names })),
    { what: 'Header', change: 'changed', names: header },
  ].filter(({ names }) => names.length > 0);
  return (
    <>
      <p className="padded">
        {same
          ? 'It means the same as before.'
          : `${instances[0].toLocaleString('en')} instances before, ${instances[1].toLocaleString('en')} after.`}{' '}
        {other && 'Instances differ that belong to no product.'}
      </p>
      <Table columns={['What', 'Change', 'Names']} rows={rows} className="findings">
        {({ what, change, names }) => (
          <>
            <td>{what}</td>
            <td>
              <span className={`badge ${change}`}>{change}</span>
            </td>
            <td>
              {names.slice(0, NAMES_SHOWN).join(', ')}
              {names.length > NAMES_SHOWN && ` and ${names.length - NAMES_SHOWN} more`}
            </td>
          </>
        )}
      </Table>
      {anchors.changed.length + anchors.added.length > 0 && <TagChanges before={before} after={after} />}
      <DiagnosticTable diagnostics={diagnostics.filter(({ severity }) => severity === 'error')} withFile />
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
