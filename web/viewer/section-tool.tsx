import { useCallback, useEffect } from 'react';
import { Box3, Plane, Vector3 } from 'three';
import { Caps } from './caps.ts';
import type { Stage } from './stage.ts';
import { useOverlay, useStageEvent } from './stage-hooks.ts';
import { ToolCard } from './tool-card.tsx';
import type { Section } from './view-state.ts';
import { useViewer } from './viewer-context.ts';

/** The slider has this many positions. */
const NOTCHES = 1000;
/** The cut lies this share of the model further on. It would otherwise often lie exactly in a face, which flickers. */
const NUDGE = 2e-5;

export default function SectionTool({ stage, section }: { stage: Stage; section: Section }) {
  const { change } = useViewer();
  const cut = useCallback(() => {
    stage.plane = planeOf(stage, section);
    return new Caps(stage.batches, stage.plane);
  }, [stage, section]);
  useOverlay(stage, cut);
  useEffect(
    () => () => {
      stage.plane = undefined;
    },
    [stage],
  );
  useStageEvent(stage, 'parts');
  const place = placeOf(stage, section).toLocaleString('en', {
    maximumFractionDigits: 2,
    signDisplay: 'negative',
  });
  const set = (changes: Partial<Section>): void => change({ section: { ...section, ...changes } });
  return (
    <ToolCard title="Section" onClose={() => change({ section: undefined })}>
      <div className="row">
        <div className="segments">
          {[...'XYZ'].map((name, axis) => (
            <button
              key={name}
              type="button"
              aria-label={`Cut along ${name}`}
              aria-pressed={axis === section.axis}
              onClick={() => set({ axis, isFlipped: (stage.orbit.viewpoint.direction[axis] ?? 0) < 0 })}
            >
              {name}
            </button>
          ))}
        </div>
        <button type="button" className="flip last" onClick={() => set({ isFlipped: !section.isFlipped })}>
          Flip
        </button>
      </div>
      <input
        type="range"
        aria-label="Place of the section"
        max={NOTCHES}
        value={section.share * NOTCHES}
        onChange={({ target }) => set({ share: target.valueAsNumber / NOTCHES })}
      />
      <span className="quiet">
        At {'XYZ'[section.axis]} = {place} mm
      </span>
    </ToolCard>
  );
}

/** Hidden parts count too, so that hiding one does not move the cut. */
function placeOf({ batches }: Stage, { axis, share }: Section): number {
  const box = new Box3();
  for (const batch of batches) {
    box.union(batch.box);
    for (const { matrix } of batch.placements) box.union(batch.boxAt(matrix));
  }
  return box.isEmpty() ? 0 : box.min.lerp(box.max, share).getComponent(axis);
}

function planeOf(stage: Stage, section: Section): Plane {
  const place = placeOf(stage, { ...section, share: section.share + NUDGE });
  const plane = new Plane(new Vector3().setComponent(section.axis, -1), place);
  return section.isFlipped ? plane.negate() : plane;
}
