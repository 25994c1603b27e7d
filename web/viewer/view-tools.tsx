import { useEffect, useState } from 'react';
import { type Stage, VIEWS } from './stage.ts';

const ZOOM_STEP = 1.4;

interface Props {
  stage: Stage;
  /** The nodes that the Fit button zooms to, if not the whole model. */
  isSelected: ((node: number) => boolean) | undefined;
  /** This grows as meshes arrive, so that the section plane is placed again. */
  drawn: number;
}

/** The controls for the camera and for the section plane. */
export function ViewTools({ stage, isSelected, drawn }: Props) {
  const [axis, setAxis] = useState(-1);
  const [percent, setPercent] = useState(50);
  useEffect(
    () => stage.cut(axis >= 0 && drawn > 0 ? { axis, share: percent / 100 } : undefined),
    [stage, axis, percent, drawn],
  );
  return (
    <>
      <div className="segments">
        {Object.entries(VIEWS).map(([name, direction]) => (
          <button key={name} type="button" onClick={() => stage.fit(undefined, direction)}>
            {name}
          </button>
        ))}
      </div>
      <div className="segments">
        <button type="button" onClick={() => stage.fit(isSelected)}>
          Fit
        </button>
        <button type="button" aria-label="Zoom in" onClick={() => stage.zoom(ZOOM_STEP)}>
          +
        </button>
        <button type="button" aria-label="Zoom out" onClick={() => stage.zoom(1 / ZOOM_STEP)}>
          −
        </button>
      </div>
      <select aria-label="Section" value={axis} onChange={(event) => setAxis(Number(event.target.value))}>
        <option value={-1}>No section</option>
        {[...'XYZ'].map((name, at) => (
          <option key={name} value={at}>
            Cut along {name}
          </option>
        ))}
      </select>
      {axis >= 0 && (
        <input
          type="range"
          aria-label="Place of the section"
          value={percent}
          onChange={(event) => setPercent(event.target.valueAsNumber)}
        />
      )}
    </>
  );
}
