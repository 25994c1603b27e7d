/** What a scene's occurrences have of tolerances, annotations and saved views. */
import type { SceneNode } from '../../server/api.ts';
import { placesWhere, type ShownScene } from './shown.ts';
import type { Faces } from './viewer-context.ts';

type Pmi = ShownScene['pmi'][string];
type Annotated = Pick<ShownScene, 'nodes' | 'pmi'>;

export interface PmiEntry extends Faces {
  text: string;
}

/** A set of annotations to draw. */
export interface PmiChoice {
  title: string;
  /** By node, the ids of its annotations. */
  shown: Map<number, string[]>;
  view?: Pmi['views'][number];
}

/** More annotated occurrences than this would hide the model. */
const MOST_OCCURRENCES = 50;

export function pmiOf({ nodes, pmi }: Annotated, node: number): Pmi | undefined {
  const name = nodes[node]?.name ?? '';
  return Object.hasOwn(pmi, name) ? pmi[name] : undefined;
}

/** An occurrence's drawn annotations, and before them those of its tolerances that no annotation stands for. */
export function entriesOf(scene: Annotated, node: number): PmiEntry[] {
  const { tolerances = [], toleranceFaces = [] } = scene.nodes[node] as SceneNode;
  const drawn = (pmiOf(scene, node)?.annotations ?? []).map(({ id, name, text, faces }) => ({
    node,
    faces,
    annotation: id,
    text: text ?? (name || 'Annotation'),
  }));
  const undrawn = tolerances
    .map((text, at) => ({ node, faces: toleranceFaces[at] ?? [], text }))
    .filter(({ text, faces }) =>
      drawn.every(
        (each) => !each.text.split('\n').includes(text) || faces.some((face) => !each.faces.includes(face)),
      ),
    );
  return [...undrawn, ...drawn];
}

/** The first choice has all annotations that the file does not hide, if there are any. The saved views follow. */
export function choicesOf(scene: Annotated): PmiChoice[] {
  const { nodes } = scene;
  const annotated = placesWhere(nodes, (_, node) => pmiOf(scene, node))
    .slice(0, MOST_OCCURRENCES)
    .map((node) => ({ node, ...(nodes[node] as SceneNode), pmi: pmiOf(scene, node) as Pmi }));
  const usual = new Map(
    annotated.map(({ node, pmi }) => [
      node,
      pmi.annotations.flatMap(({ id, isHidden }) => (isHidden ? [] : id)),
    ]),
  );
  const products = [...Map.groupBy(annotated, ({ name }) => name).values()].flatMap(([first]) => first ?? []);
  return [
    ...([...usual.values()].flat().length > 0 ? [{ title: 'All annotations', shown: usual }] : []),
    ...products.flatMap(({ node, title, pmi }) =>
      pmi.views.map((view) => ({
        title: `View: ${products.length > 1 ? `${title}, ` : ''}${view.name}`,
        shown: new Map([[node, view.annotations]]),
        view,
      })),
    ),
  ];
}
