import { type ReactNode, useMemo } from 'react';
import { Vector3 } from 'three';
import { entriesOf } from './pmi.ts';
import { below, placesWhere, type ShownScene } from './shown.ts';
import type { Stage } from './stage.ts';
import { useStageEvent } from './stage-hooks.ts';
import { type Marker, nodesAt } from './view-state.ts';

/** More flags than this would hide the model. The tree still marks every occurrence with a tolerance. */
const MOST_FLAGS = 20;
const MOST_LINES = 3;

interface Pin {
  nodes: number[];
  content: ReactNode;
}

interface Props {
  stage: Stage;
  scene: ShownScene;
  markers: Marker[] | undefined;
}

/** The markers, and a flag on each occurrence that has tolerances that no annotation draws. */
export function Pins({ stage, scene, markers }: Props) {
  const pins = useMemo(() => {
    const undrawn = (node: number): string[] =>
      entriesOf(scene, node).flatMap(({ text, annotation }) => (annotation ? [] : text));
    const flagged = placesWhere(
      scene.nodes,
      ({ tolerances }, node) => tolerances && undrawn(node).length > 0,
    );
    const flags = flagged.slice(0, MOST_FLAGS).map((node): Pin => {
      const texts = undrawn(node);
      const text = texts.length > MOST_LINES ? `${texts.length} tolerances` : texts.join('\n');
      return { nodes: [node], content: <div className="flag">{text}</div> };
    });
    const buttons = (markers ?? []).map(
      ({ path, text, label, onClick }): Pin => ({
        nodes: nodesAt(scene, path).slice(0, 1),
        content: (
          <button type="button" className="marker" aria-label={label} title={label} onClick={onClick}>
            {text}
          </button>
        ),
      }),
    );
    return [...flags, ...buttons];
  }, [scene, markers]);
  return pins.length > 0 && <PlacedPins stage={stage} scene={scene} pins={pins} />;
}

function PlacedPins({ stage, scene: { nodes }, pins }: Omit<Props, 'markers'> & { pins: Pin[] }) {
  const partsChanges = useStageEvent(stage, 'parts');
  useStageEvent(stage, 'draw');
  const boxes = useMemo(
    () =>
      pins.map((pin) => {
        const inside = below(nodes, new Set(pin.nodes));
        return stage.boxOf((node) => inside[node] === true);
      }),
    [stage, nodes, pins, partsChanges],
  );
  return boxes.map((box, at) => {
    if (box.isEmpty()) return null;
    const toTop = box.getSize(new Vector3()).multiply(stage.orbit.camera.up);
    const [left, top] = stage.orbit.project(box.getCenter(new Vector3()).addScaledVector(toTop, 0.5));
    return (
      <div key={at} className="pin" style={{ left, top }}>
        {pins[at]?.content}
      </div>
    );
  });
}
