/** Reads a model's product and manufacturing information (PMI), as the CAx-IF's recommended practice lays it out. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { type Callout, type Meaning, readCallouts } from './callouts.ts';
import { type Datum, readDatums } from './datums.ts';
import { type Dimension, readDimensions } from './dimensions.ts';
import { Features } from './features.ts';
import { type Note, readNotes } from './notes.ts';
import { type PmiFault, Reading } from './reading.ts';
import { readTolerances, type Tolerance } from './tolerances.ts';

interface SemanticPmi {
  tolerances: Tolerance[];
  dimensions: Dimension[];
  datums: Datum[];
  notes: Note[];
}

export interface Pmi extends SemanticPmi {
  callouts: Callout[];
  faults: PmiFault[];
}

export function readPmi(graph: InstanceGraph): Pmi {
  const [reading, features] = [new Reading(graph), new Features(graph)];
  const semantic = {
    tolerances: readTolerances(reading, features),
    dimensions: readDimensions(reading, features),
    datums: readDatums(reading, features),
    notes: readNotes(reading, features),
  };
  const callouts = readCallouts(graph, features, meaningsOf(graph, semantic));
  return { ...semantic, callouts, faults: [...reading.finish(), ...drawnOnly(callouts)] };
}

function meaningsOf(graph: InstanceGraph, { tolerances, dimensions, datums, notes }: SemanticPmi): Meaning[] {
  return [
    ...tolerances.map(
      ({ node, text, on, above }): Meaning => ({
        kind: 'tolerance',
        text,
        features: [on],
        nodes: [node],
        isLowerSegment: above !== NO_NODE,
      }),
    ),
    ...dimensions.map(
      ({ node, text, on, to }): Meaning => ({
        kind: 'dimension',
        text,
        features: to ? [on, to] : [on],
        nodes: [node],
      }),
    ),
    ...datums.flatMap(({ node, featureNodes, text, on, targets }): Meaning[] => [
      { kind: 'datum', text, features: [on], nodes: [node, ...featureNodes] },
      ...targets.map(
        ({ node, text, on }): Meaning => ({ kind: 'datum', text, features: [on], nodes: [node] }),
      ),
    ]),
    ...notes.map(({ node, subject, name, text, on }): Meaning => {
      // All notes on a whole shape share their subject, so it does not tell which of them is meant.
      const which = graph.is(subject, /^PRODUCT_DEFINITION_SHAPE$/)
        ? { nodes: [node], name }
        : { nodes: [node, subject] };
      return { kind: 'note', text, features: [on], ...which };
    }),
  ];
}

/** Without this, a file whose tolerances are only pictures would seem to have none. */
function drawnOnly(callouts: Callout[]): PmiFault[] {
  const mute = callouts.filter(
    ({ occurrences, meanings }) => occurrences.length > 0 && meanings.length === 0,
  );
  if (!mute[0]) return [];
  const others = mute.length > 1 ? `, as are ${mute.length - 1} more` : '';
  const message = `is an annotation that is only drawn${others}. What is only drawn is not listed. Read it in the 3D view, or export AP242 with semantic PMI.`;
  return [{ node: mute[0].node, code: 'drawn-only-pmi', message }];
}
