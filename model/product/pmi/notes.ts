/** Notes that a file gives as text, such as "unless otherwise specified", and its class of general tolerances. */
import { nodeAt, stringAt } from '../../graph/records.ts';
import { itemsOf } from '../assembly.ts';
import type { Feature, Features } from './features.ts';
import type { Reading } from './reading.ts';

export interface Note {
  node: number;
  /** The shape aspect or the shape that it is about. */
  subject: number;
  /** Some exporters give it the name of the annotation that draws it. */
  name: string;
  text: string;
  on: Feature;
}

export function readNotes({ graph }: Reading, features: Features): Note[] {
  return graph.nodesOf(/^PROPERTY_DEFINITION$/).flatMap((node) => {
    const kind = stringAt(graph, node, 'PROPERTY_DEFINITION.name').toLowerCase();
    if (kind !== 'semantic text' && kind !== 'default tolerances') return [];
    const lines = features
      .representationsOfProperties([node])
      .flatMap((representation) => itemsOf(graph, representation))
      .filter((item) => graph.is(item, /^DESCRIPTIVE_REPRESENTATION_ITEM$/));
    const text = lines
      .map((line) => stringAt(graph, line, 'DESCRIPTIVE_REPRESENTATION_ITEM.description'))
      .join('\n')
      .trim();
    if (!text) return [];
    const subject = nodeAt(graph, node, 'PROPERTY_DEFINITION.definition');
    return {
      node,
      subject,
      name: stringAt(graph, lines[0] as number, 'REPRESENTATION_ITEM.name'),
      text: kind === 'semantic text' ? text : `general tolerances ${text}`,
      on: features.of(subject),
    };
  });
}
