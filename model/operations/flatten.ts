import type { InstanceGraph } from '../graph/graph.ts';
import { GraphWriter } from '../graph/write.ts';
import { LINK_ARGUMENTS } from '../p21/call-record.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { withPopulation, withSchemas } from '../p21/header.ts';
import { mendHeader } from '../p21/header-rules.ts';
import { SCRIPT, SCRIPT_REFERENCE } from '../p21/script-header.ts';
import type { Entity } from '../p21/value.ts';
import { CARD_ENTITIES } from '../product/identity/stored-cards.ts';
import { RELEASE, RELEASE_USED } from '../release/record.ts';
import { assemble } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import { JOINED } from '../resolve/joined-lists.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { SHARED } from '../resolve/shared-copies.ts';
import { withoutSplitMark } from '../resolve/split-mark.ts';
import { ARM } from '../xml/names.ts';
import { FINGERPRINT } from './expose/fingerprints.ts';

export interface Flattened {
  instances: number;
  /** Warnings, and what was left out under `partial`. */
  diagnostics: Diagnostic[];
  /** A chunk that is `lent` stays valid only until the next is asked for, which is faster. */
  chunks(lent?: boolean): Iterable<Buffer>;
}

/** A population as one plain Edition 2 file. Throws `Incomplete` if something is missing, unless `partial`. */
export async function flatten(
  resolver: Resolver,
  uri: string,
  { partial }: { partial?: boolean | undefined } = {},
): Promise<Flattened> {
  const model = asOneProject(await assemble(resolver, uri, { partial }), { partial });
  return { diagnostics: model.diagnostics, ...plainFile(model.graph, plainHeader(model)) };
}

export function plainFile(graph: InstanceGraph, header: Entity[]): Omit<Flattened, 'diagnostics'> {
  const writer = new GraphWriter(graph);
  const nodes = new Int32Array(graph.size);
  let instances = 0;
  for (let node = 0; node < graph.size; node++) {
    if (!graph.isInstance(node)) continue;
    nodes[instances++] = node;
    writer.numbers[node] = instances;
  }
  // A use of an undefined instance stays undefined: it gets a number that no instance has.
  for (let node = 0, unused = instances; node < graph.size; node++) writer.numbers[node] ||= ++unused;
  return {
    instances,
    chunks: (lent = false) =>
      writer.file({ header, anchors: [], references: [] }, nodes.subarray(0, instances), lent),
  };
}

type WithRoot = { root: { interface: { header: Entity[] } }; schemas: string[] };

/** Scripts and releases work on anchors, which a plain file lacks. */
export function plainHeader(model: WithRoot): Entity[] {
  return modelHeader(model).filter(({ type }) => ![SCRIPT, SCRIPT_REFERENCE, RELEASE].includes(type));
}

/** The root's header, without what describes its division into files and sections. */
export function modelHeader({ root, schemas }: WithRoot): Entity[] {
  const own = root.interface.header.filter(
    ({ type }) =>
      ![
        SHARED,
        JOINED,
        ...CARD_ENTITIES,
        FINGERPRINT,
        ARM,
        LINK_ARGUMENTS,
        RELEASE_USED,
        'FILE_POPULATION',
      ].includes(type),
  );
  const whole = own.filter(({ type, parameters }) => !type.startsWith('SECTION_') || parameters[0] === null);
  return withoutSplitMark(mendHeader(withSchemas(withPopulation(whole, []), schemas)));
}
