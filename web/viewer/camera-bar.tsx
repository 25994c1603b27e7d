import { bearingOf, VIEWS } from './orbit.ts';
import type { Stage } from './stage.ts';
import { useViewer } from './viewer-context.ts';

/** The standard views, and the choice of the axis that points up in them. */
export function CameraBar({ stage }: { stage: Stage }) {
  const { view, change } = useViewer();
  return (
    <div className="camera-bar">
      <div className="segments">
        {(Object.keys(VIEWS) as (keyof typeof VIEWS)[]).map((name) => (
          <button key={name} type="button" onClick={() => stage.fit(bearingOf(name, view.isYUp))}>
            {name}
          </button>
        ))}
      </div>
      <select
        aria-label="Up axis"
        value={view.isYUp ? 'Y up' : 'Z up'}
        onChange={({ target }) => {
          const isYUp = target.value === 'Y up';
          stage.reset(bearingOf('Corner', isYUp));
          change({ isYUp, camera: undefined });
        }}
      >
        <option>Z up</option>
        <option>Y up</option>
      </select>
    </div>
  );
}
