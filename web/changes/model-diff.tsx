import { useMemo, useState } from 'react';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { compareScenes } from '../viewer/compare.ts';
import { ComparisonView, type Focus, type Remarks } from './comparison-view.tsx';
import { DifferenceView } from './difference-view.tsx';
import { OverlapsPanel } from './overlaps-panel.tsx';
import { TagChanges } from './tag-changes.tsx';

interface Props {
  title: string;
  /** The addresses name commits. A model that is new has no `before`, and one that is gone no `after`. */
  before: string | undefined;
  after: string | undefined;
  /** A proposal's comments. With them, the overlaps are looked for unasked. */
  remarks?: Remarks | undefined;
}

export function ModelDiff({ title, before, after, remarks }: Props) {
  const inBoth = before !== undefined && after !== undefined;
  const once = (enabled: boolean) => ({ enabled, onceFor: 'commits' });
  const difference = useApi('GET /diff', { a: before ?? '', b: after ?? '' }, once(inBoth));
  // One user has only so many turns on the server. The difference is the quickest, so it must not wait behind the
  // scenes, and the second scene finds most of its drawings made by the first.
  const now = useApi('GET /scene', { uri: after ?? '' }, once(after !== undefined && !difference.isLoading));
  const isOldsTurn = !difference.isLoading && !now.isLoading;
  const old = useApi('GET /scene', { uri: before ?? '' }, once(before !== undefined && isOldsTurn));
  const needed = [after && now, before && old, inBoth && difference].filter(
    (query) => typeof query === 'object',
  );
  const awaited = needed.find(({ isSuccess }) => !isSuccess);
  const whole = useMemo(
    () => (awaited ? undefined : compareScenes(old.data, now.data, difference.data)),
    [awaited, old.data, now.data, difference.data],
  );
  // What is chosen on this page counts until a comment is chosen.
  const [chosen, setChosen] = useState<{ focus: Focus; insteadOf: Focus | undefined }>();
  const show = (focus: Focus): void => setChosen({ focus, insteadOf: remarks?.focus });
  const focus = chosen && chosen.insteadOf === remarks?.focus ? chosen.focus : remarks?.focus;
  const isDrawn = whole?.nodes.some(({ mesh }) => mesh);
  return (
    <>
      {whole && (
        <ComparisonView
          scenes={{ whole, before: old.data, after: now.data }}
          {...{ difference: difference.data, focus, remarks }}
        />
      )}
      {awaited && awaited !== difference && (
        <Loaded query={awaited as typeof now} what="the 3D view">
          {() => null}
        </Loaded>
      )}
      {after && isDrawn && (
        <OverlapsPanel
          {...{ before, after }}
          isWanted={remarks !== undefined}
          show={(parts) => show({ paths: parts.map(({ path }) => path) })}
        />
      )}
      <Panel title={title} note={inBoth ? 'before and after' : undefined}>
        {inBoth ? (
          <Loaded query={difference} what="the comparison">
            {(found) => (
              <>
                <DifferenceView difference={found} show={isDrawn ? (name) => show({ name }) : undefined} />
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
    </>
  );
}
