import { useEffect, useMemo, useState } from 'react';
import { createPortal } from 'react-dom';
import { Color, type Vector3 } from 'three';
import { Checkbox } from '../../components/field.tsx';
import { Highlight } from '../highlight.ts';
import type { Stage } from '../stage.ts';
import { useClicks, useStageEvent } from '../stage-hooks.ts';
import { ToolCard } from '../tool-card.tsx';
import { SELECTED } from '../use-looks.ts';
import { useViewer } from '../viewer-context.ts';
import { type Feature, isFace } from './features.ts';
import { type Reading, readingsBetween, readingsOf, type Span } from './readings.ts';
import { featureAt } from './snapping.ts';

/** The millimetres in each unit, and the decimals that it is shown with. */
const UNITS = { mm: [1, 3], m: [1000, 3], in: [25.4, 4] } as const;
type Unit = keyof typeof UNITS;

const NAMES: Record<Feature['kind'], string> = {
  point: 'Point',
  line: 'Straight edge',
  circle: 'Round edge',
  curve: 'Curved edge',
  plane: 'Flat face',
  cylinder: 'Cylindrical face',
  surface: 'Curved face',
};
const HOVERED = new Color('#ffa6df');
/** What is under the pointer is looked for once that has rested this long. */
const HOVER_MS = 40;

function textOf({ value, quantity, isRough }: Reading, unit: Unit): string {
  const [millimetres, decimals] = UNITS[unit];
  const [scale, suffix] = {
    length: [millimetres, ` ${unit}`],
    area: [millimetres ** 2, ` ${unit}²`],
    angle: [1, '°'],
  }[quantity] as [number, string];
  const digits = { maximumFractionDigits: decimals, signDisplay: 'negative' } as const;
  const rough = { maximumSignificantDigits: 4, roundingPriority: 'lessPrecision' } as const;
  return `${isRough ? '≈ ' : ''}${(value / scale).toLocaleString('en', { ...digits, ...(isRough && rough) })}${suffix}`;
}

export default function MeasureTool({ stage, onClose }: { stage: Stage; onClose: () => void }) {
  const isBuilding = useViewer().scene.nodes[0]?.type.startsWith('IFC');
  const [unit, setUnit] = useState<Unit>(isBuilding ? 'm' : 'mm');
  const [pointsOnly, setPointsOnly] = useState(false);
  const [picked, setPicked] = useState<Feature[]>([]);
  const hovered = useHovered(stage, pointsOnly);
  useClicks(stage, (x, y) => {
    const feature = featureAt(stage, x, y, pointsOnly);
    setPicked(feature ? [...(picked.length < 2 ? picked : []), feature] : []);
  });
  const { own, pair } = useMemo(() => {
    const [first, second] = picked;
    return { own: picked.map(readingsOf), pair: first && second && readingsBetween(first, second) };
  }, [picked]);
  const main = pair ? pair.readings[0] : picked[0]?.kind === 'point' ? undefined : own[0]?.[0];
  const table = (readings: Reading[] = []) => (
    <dl>
      {readings.map((reading) => (
        <div key={reading.label}>
          <dt>{reading.label}</dt>
          <dd>{textOf(reading, unit)}</dd>
        </div>
      ))}
    </dl>
  );
  return (
    <ToolCard title="Measure" onClose={onClose}>
      <div aria-live="polite" className="readings">
        {pair && table(pair.readings)}
        {picked.map(({ kind }, at) => (
          <div key={at}>
            <b>{NAMES[kind]}</b>
            {table(own[at]?.filter(({ label }) => !pair || label !== 'Radius'))}
          </div>
        ))}
        {!pair && (
          <p className="quiet">
            {picked.length === 0 ? 'Click a corner, an edge or a face.' : 'Click another for the distance.'}
          </p>
        )}
      </div>
      <div className="row">
        <Checkbox label="Points only" checked={pointsOnly} onChange={() => setPointsOnly(!pointsOnly)} />
        <select
          className="last"
          aria-label="Unit"
          value={unit}
          onChange={({ target }) => setUnit(target.value as Unit)}
        >
          {Object.keys(UNITS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </div>
      {createPortal(
        <Marks stage={stage} {...{ picked, hovered }} span={pair?.span} text={main && textOf(main, unit)} />,
        stage.canvas.parentElement ?? document.body,
      )}
    </ToolCard>
  );
}

function useHovered(stage: Stage, pointsOnly: boolean): Feature | undefined {
  const [hovered, setHovered] = useState<Feature>();
  useEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    const onPointer = ({ type, buttons, offsetX, offsetY }: PointerEvent): void => {
      clearTimeout(timer);
      if (type === 'pointerleave' || buttons !== 0) setHovered(undefined);
      else
        timer = window.setTimeout(() => setHovered(featureAt(stage, offsetX, offsetY, pointsOnly)), HOVER_MS);
    };
    for (const type of ['pointermove', 'pointerleave'] as const)
      stage.canvas.addEventListener(type, onPointer, { signal: stop.signal });
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [stage, pointsOnly]);
  return hovered;
}

interface MarksProps {
  stage: Stage;
  picked: Feature[];
  hovered: Feature | undefined;
  span: Span | undefined;
  text: string | undefined;
}

/** Faces are lit in the picture. Edges, points and the dimension are drawn over it, where lines can be wide. */
function Marks({ stage, picked, hovered, span, text }: MarksProps) {
  useStageEvent(stage, 'draw');
  useEffect(() => {
    const corners = picked.filter(isFace).flatMap(({ points }) => points);
    return stage.show(new Highlight(corners, SELECTED));
  }, [stage, picked]);
  useEffect(() => {
    const isNew =
      hovered && !picked.some(({ points }) => points.every((point, at) => hovered.points[at]?.equals(point)));
    return isNew && isFace(hovered) ? stage.show(new Highlight(hovered.points, HOVERED)) : undefined;
  }, [stage, picked, hovered]);
  // A line that goes nowhere is drawn as a dot.
  const line = (points: Vector3[]): string =>
    [points[0] as Vector3, ...points].map((point) => stage.orbit.project(point).join()).join(' ');
  const labelled = span ? span[0].clone().lerp(span[1], 0.5) : picked[0]?.at;
  const [x, y] = labelled ? stage.orbit.project(labelled) : [];
  return (
    <svg className="marks" aria-hidden="true">
      {[hovered, ...picked].map(
        (feature, at) =>
          feature &&
          !isFace(feature) && (
            <polyline
              key={at}
              className={`${feature.kind} ${at ? '' : 'hovered'}`}
              points={line(feature.points)}
            />
          ),
      )}
      {span && <polyline className="span" points={line(span)} />}
      {span?.map((end, at) => (
        <polyline key={at} className="span end" points={line([end])} />
      ))}
      {text && (
        <text x={x} y={y} dy={-10}>
          {text}
        </text>
      )}
    </svg>
  );
}
