/** Ties components to what happens on a stage. */
import { useEffect, useEffectEvent, useState } from 'react';
import type { Overlay, Stage } from './stage.ts';

/** A pointer that moves further than this while pressed is turning the model, and not clicking on it. */
const CLICK_PIXELS = 4;

export function useClicks(stage: Stage | undefined, onClick: (x: number, y: number) => void): void {
  const click = useEffectEvent(onClick);
  useEffect(() => {
    const stop = new AbortController();
    let pressed: PointerEvent | undefined;
    const onDown = (event: PointerEvent): void => {
      // A second finger means a pinch.
      pressed = event.isPrimary && event.button === 0 ? event : undefined;
    };
    const onUp = ({ x, y, offsetX, offsetY }: PointerEvent): void => {
      if (pressed && Math.hypot(x - pressed.x, y - pressed.y) <= CLICK_PIXELS) click(offsetX, offsetY);
      pressed = undefined;
    };
    stage?.canvas.addEventListener('pointerdown', onDown, { signal: stop.signal });
    stage?.canvas.addEventListener('pointerup', onUp, { signal: stop.signal });
    return () => stop.abort();
  }, [stage]);
}

/** Renders the component again each time that the stage has drawn, or that its parts have changed. It gives the count of those times. */
export function useStageEvent(stage: Stage, event: 'draw' | 'parts'): number {
  const [count, setCount] = useState(0);
  useEffect(() => stage.listen(event, () => setCount((before) => before + 1)), [stage, event]);
  return count;
}

/** Shows what `make` gives, and makes it anew when the parts have changed. `make` has to be memoised. */
export function useOverlay(stage: Stage, make: () => Overlay): void {
  useEffect(() => {
    let remove = stage.show(make());
    const stop = stage.listen('parts', () => {
      remove();
      remove = stage.show(make());
    });
    return () => {
      stop();
      remove();
    };
  }, [stage, make]);
}
