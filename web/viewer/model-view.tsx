import {
  type CSSProperties,
  lazy,
  type ReactNode,
  Suspense,
  useCallback,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { AnnotationPicker } from './annotations.tsx';
import { CameraBar } from './camera-bar.tsx';
import { Divider } from './divider.tsx';
import { LitFaces } from './lit-faces.tsx';
import { Outline } from './outline.tsx';
import { Pins } from './pins.tsx';
import { below, type MeshLoader, type ShownScene } from './shown.ts';
import type { Stage } from './stage.ts';
import { useClicks } from './stage-hooks.ts';
import { StatusBar } from './status-bar.tsx';
import { Tools } from './tools.tsx';
import { useFullScreen } from './use-full-screen.ts';
import { useHidden } from './use-hidden.ts';
import { useLooks } from './use-looks.ts';
import { useStage } from './use-stage.ts';
import { useView } from './use-view.ts';
import type { Marker, NodePath, ViewState } from './view-state.ts';
import { type Faces, type Paint, type Viewer, ViewerContext } from './viewer-context.ts';
import './viewer.css';

const Annotations = lazy(() => import('./annotations.tsx'));
const loadPicking = () => import('./picking.ts');

export interface ModelViewProps {
  scene: ShownScene;
  loadMeshes: MeshLoader;
  /** Called with the nodes that are open in the tree and have children still to come. */
  onOpen?: ((nodes: number[]) => void) | undefined;
  /** What is shown at first, and again whenever this is another object. */
  view?: ViewState | undefined;
  /** Called with each change that the user makes. The camera is reported once it has come to rest. */
  onView?: ((view: ViewState) => void) | undefined;
  /** Short for a `view` that selects this anchor. */
  anchor?: string | undefined;
  markers?: Marker[] | undefined;
  /** The panel about the selection, and the card that colours by a property. They can call `useViewer`. */
  details?: ReactNode;
  colouring?: ReactNode;
  /** Shows only the picture, without the tree and the tools. */
  compact?: boolean | undefined;
}

export function ModelView(props: ModelViewProps) {
  const { scene, loadMeshes, onOpen, anchor, markers, details, colouring, compact } = props;
  const { nodes } = scene;
  const holder = useRef<HTMLDivElement>(null);
  const { stage, ...progress } = useStage(holder, scene, loadMeshes);
  const given = useMemo(
    () => props.view ?? { selection: anchor ? [anchor] : undefined },
    [props.view, anchor],
  );
  const { view, change, selected, select } = useView(scene, stage, given, props.onView);
  const inSelection = useMemo(() => below(nodes, selected), [nodes, selected]);
  const hiding = useHidden(nodes);
  const { lit, light } = useLight(stage, view.selection);
  const [lastClicked, setClicked] = useState<Faces>();
  const [paint, setPaint] = useState<Paint>();
  const [measuring, fullScreen] = [useState(false), useFullScreen()];
  const [[isMeasuring], [isFull]] = [measuring, fullScreen];
  const [dock, setDock] = useState<HTMLElement | null>(null);
  const [outlineWidth, setOutlineWidth] = useState<number>();
  /** A narrow window has room for only one of the side panels. */
  const [sheet, setSheet] = useState<'outline' | 'details'>();

  // To tint the whole model would only hide its colours.
  const isTinted = useMemo(() => inSelection.includes(false), [inSelection]) && !lit && !isMeasuring;
  const lookOf = useLooks(stage, scene, {
    isHidden: hiding.isHidden,
    tinted: isTinted ? inSelection : undefined,
    paint,
    // Distances are those of the assembled model.
    explosion: isMeasuring ? 0 : (view.explosion ?? 0),
    drawn: progress.drawn,
  });

  const hasPicture = progress.drawn > 0;
  // The details ask the server for work, which must not hold up the first picture.
  const [wasDrawn, setWasDrawn] = useState(false);
  if (!wasDrawn && (hasPicture || progress.awaited === 0)) setWasDrawn(true);
  useEffect(() => {
    if (hasPicture) void loadPicking();
  }, [hasPicture]);
  useEffect(() => setClicked(undefined), [stage]);
  const annotationAt = useRef<AnnotationPicker>(null);
  useClicks(stage, async (x, y) => {
    if (!stage || isMeasuring) return;
    const hit = (await loadPicking()).hitAt(stage, x, y);
    const annotation = annotationAt.current?.(x, y, hit?.depth ?? Infinity);
    light(annotation);
    if (annotation) return;
    select(hit?.node);
    setClicked(hit?.face ? { node: hit.node, faces: [hit.face] } : undefined);
    if (hit && details) setSheet('details');
  });

  const clicked =
    lastClicked && selected.size === 1 && selected.has(lastClicked.node) ? lastClicked : undefined;
  const sheetButton = (name: typeof sheet, label: string) => (
    <button
      type="button"
      aria-pressed={sheet === name}
      onClick={() => setSheet(sheet === name ? undefined : name)}
    >
      {label}
    </button>
  );
  return (
    <ViewerContext value={{ scene, view, change, selected, select, clicked, lit, light, paint: setPaint }}>
      <section
        className={`viewer panel ${compact ? 'compact' : ''} ${isFull ? 'full' : ''}`}
        style={{ '--outline-width': outlineWidth && `${outlineWidth}px` } as CSSProperties}
        data-sheet={sheet}
        aria-label={compact ? undefined : '3D view'}
      >
        {!compact && <Outline key={modelKeyOf(nodes)} onOpen={onOpen} isHidden={hiding.isHidden} />}
        {!compact && <Divider width={outlineWidth} setWidth={setOutlineWidth} />}
        <div ref={holder} className={isMeasuring ? 'stage measuring' : 'stage'}>
          {stage && lit && <LitFaces stage={stage} lit={lit} />}
          {stage && progress.awaited === 0 && <Pins stage={stage} scene={scene} markers={markers} />}
          {stage && !compact && <CameraBar stage={stage} />}
          {stage && dock && (
            <Tools
              key={modelKeyOf(nodes)}
              {...{ stage, dock, inSelection, hiding, measuring, fullScreen, colouring }}
            >
              {hasPicture && Object.keys(scene.pmi).length > 0 && (
                <Suspense>
                  <Annotations ref={annotationAt} {...{ stage, loadMeshes, lookOf }} />
                </Suspense>
              )}
            </Tools>
          )}
        </div>
        {!compact && <div ref={setDock} className="tool-cards" />}
        {details && <div className="details">{wasDrawn && details}</div>}
        <StatusBar progress={progress}>
          {!compact && (
            <div className="segments sheets last">
              {sheetButton('outline', 'Structure')}
              {details && sheetButton('details', 'Properties')}
            </div>
          )}
        </StatusBar>
      </section>
    </ViewerContext>
  );
}

/** Faces stay lit until something else is selected, or another model comes. */
function useLight(stage: Stage | undefined, selection: NodePath | undefined): Pick<Viewer, 'lit' | 'light'> {
  const [state, setState] = useState<{ lit: Faces | undefined; by: Viewer['light'] }>();
  const light: Viewer['light'] = useCallback((lit) => setState({ lit, by: light }), [stage, selection]);
  return { lit: state?.by === light ? state.lit : undefined, light };
}

const modelKeys = new WeakMap<object, number>();
let lastModelKey = 0;

/** A scene that is growing keeps its first node, and so its key. */
function modelKeyOf([first]: object[]): number {
  if (first && !modelKeys.has(first)) modelKeys.set(first, ++lastModelKey);
  return (first && modelKeys.get(first)) ?? 0;
}
