import { lazy, type ReactNode, Suspense } from 'react';
import { createPortal } from 'react-dom';
import type { Stage } from './stage.ts';
import { ToolButton } from './tool-button.tsx';
import { ToolCard } from './tool-card.tsx';
import type { Hiding } from './use-hidden.ts';
import { useViewer } from './viewer-context.ts';

const MeasureTool = lazy(() => import('./measure/measure-tool.tsx'));
const SectionTool = lazy(() => import('./section-tool.tsx'));

const ZOOM_STEP = 1.4;

type Switch = [isOn: boolean, set: (isOn: boolean) => void];

interface Props {
  stage: Stage;
  /** The cards go into this, which lies beside the picture if the window has room. */
  dock: HTMLElement;
  /** By node, whether it is selected or lies in something that is. */
  inSelection: boolean[];
  hiding: Hiding;
  measuring: Switch;
  fullScreen: Switch;
  colouring: ReactNode;
  /** It is shown above the cards. */
  children: ReactNode;
}

/** The bar of tools, and the cards of those that are in use. */
export function Tools(props: Props) {
  const { stage, dock, inSelection, hiding, measuring, fullScreen, colouring, children } = props;
  const { view, change, selected } = useViewer();
  const [{ section, explosion }, { isHidden, hidesAny, hide }] = [view, hiding];
  const [[isMeasuring, setMeasuring], [isFull, setFull]] = [measuring, fullScreen];
  const isColouring = Boolean(colouring && view.colour);
  const toggleColouring = (): void => change({ colour: isColouring ? undefined : [] });
  const hasSelection = selected.size > 0;
  const isExploded = explosion !== undefined && !isMeasuring;

  function zoom(factor: number): void {
    const { viewpoint } = stage.orbit;
    stage.lookFrom({ ...viewpoint, height: viewpoint.height / factor });
  }
  /** The first cut takes away the half that faces the camera. */
  function cut(): void {
    const { direction } = stage.orbit.viewpoint;
    const sizes = direction.map(Math.abs);
    const axis = sizes.indexOf(Math.max(...sizes));
    change({ section: { axis, share: 0.5, isFlipped: (direction[axis] ?? 0) < 0 } });
  }
  function explode(): void {
    setMeasuring(false);
    change({ explosion: isExploded ? undefined : 0.5 });
  }

  return (
    <>
      {createPortal(
        <>
          {children}
          <Suspense>
            {isMeasuring && <MeasureTool stage={stage} onClose={() => setMeasuring(false)} />}
          </Suspense>
          <Suspense>{section && <SectionTool stage={stage} section={section} />}</Suspense>
          {isExploded && (
            <ToolCard title="Explode" onClose={explode}>
              <input
                type="range"
                aria-label="Distance between the parts"
                value={explosion * 100}
                onChange={({ target }) => change({ explosion: target.valueAsNumber / 100 })}
              />
            </ToolCard>
          )}
          {isColouring && (
            <ToolCard title="Colour by a property" onClose={toggleColouring}>
              {colouring}
            </ToolCard>
          )}
        </>,
        dock,
      )}
      <div className="toolbar">
        <ToolButton
          name="Fit"
          onClick={() =>
            stage.fit(undefined, hasSelection ? stage.boxOf((node) => inSelection[node] === true) : undefined)
          }
        />
        <ToolButton name="Zoom in" className="zoom" onClick={() => zoom(ZOOM_STEP)} />
        <ToolButton name="Zoom out" className="zoom" onClick={() => zoom(1 / ZOOM_STEP)} />
        <hr />
        <ToolButton name="Measure" aria-pressed={isMeasuring} onClick={() => setMeasuring(!isMeasuring)} />
        <ToolButton
          name="Section"
          aria-pressed={Boolean(section)}
          onClick={() => (section ? change({ section: undefined }) : cut())}
        />
        <ToolButton name="Explode" aria-pressed={isExploded} onClick={explode} />
        {colouring && <ToolButton name="Colour" aria-pressed={isColouring} onClick={toggleColouring} />}
        <hr />
        <ToolButton
          name="Hide"
          disabled={!hasSelection}
          onClick={() => hide(inSelection.map((is, node) => is || isHidden(node)))}
        />
        <ToolButton
          name="Isolate"
          disabled={!hasSelection}
          onClick={() => hide(inSelection.map((is) => !is))}
        />
        <ToolButton name="Show all" disabled={!hidesAny} onClick={() => hide([])} />
        <hr />
        <ToolButton name="Full screen" aria-pressed={isFull} onClick={() => setFull(!isFull)} />
      </div>
    </>
  );
}
