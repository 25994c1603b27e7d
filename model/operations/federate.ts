import { Failure } from '../failure.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { newHeader, withPopulation } from '../p21/header.ts';
import { writeFile } from '../p21/write.ts';
import { assemble, Incomplete, type Model } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { lastSegment, relativeAddress } from '../sources/address.ts';

export interface FederateOptions {
  /** The address that the federation will have. */
  output: string;
  /** Only the models below this address are named by relative addresses. By default, all on the same host are. */
  relativeWithin?: string | undefined;
}

export interface Federated {
  /** The models' absolute addresses, in order. */
  files: string[];
  text: string;
  diagnostics: Diagnostic[];
}

/** A file that names IFC models as one. It is given only if they can be united as they are now. */
export async function federate(
  resolver: Resolver,
  uris: string[],
  { output, relativeWithin = '' }: FederateOptions,
): Promise<Federated> {
  const anchored = uris.find((uri) => new URL(uri).hash !== '');
  if (anchored)
    throw new Failure(
      'not-federable',
      `${anchored} names a part of a model. Leave out the # and what follows it.`,
    );
  const files = [
    ...new Set((await Promise.all(uris.map((uri) => resolver.open(uri)))).map(({ uri }) => uri)),
  ];
  const [first, ...also] = files;
  if (!first) throw new Failure('bad-argument', 'A federation needs at least one model. Give its address.');

  const model = await assemble(resolver, first, { also }).catch((thrown) => {
    if (!(thrown instanceof Incomplete)) throw thrown;
    throw new Incomplete(thrown.diagnostics, 'Nothing was written.');
  });
  if (model.members.some(({ fragment }) => fragment.uri === output))
    throw new Failure(
      'same-file',
      `${output} is a file of the models, and would be lost. Give the output another name.`,
    );
  requireProjects(model, files);
  const { schemas, diagnostics } = asOneProject(model);

  const header = withPopulation(
    newHeader({
      name: lastSegment(output),
      description: 'A federation of IFC models',
      schemas,
      stamp: new Date(),
    }),
    files.map((uri) => ({
      uri: uri.startsWith(relativeWithin) ? relativeAddress(uri, output) : uri,
      stamp: null,
      digest: null,
    })),
  );
  const text = writeFile({ header, anchors: [], references: [], data: [{ parameters: [], instances: [] }] });
  return { files, text, diagnostics };
}

/** Without a project, a model has no units. */
function requireProjects({ graph, members, locationOf }: Model, files: string[]): void {
  const holders = new Set(graph.nodesOf(/^IFCPROJECT$/).map((node) => locationOf(node).fragment));
  for (const uri of files) {
    const population = new Set(members.filter(({ fragment }) => fragment.uri === uri));
    // A set's iterator also visits what is added on the way.
    for (const { named } of population) for (const member of named.values()) population.add(member);
    if (![...population].some(({ fragment }) => holders.has(fragment)))
      throw new Failure(
        'not-federable',
        `${uri} has no IFC project. Give a whole IFC model, or the folder of a split one.`,
      );
  }
}
