/** A population as one graph: links followed, values inlined, copies merged, and stubs replaced. */
import { Failure } from '../failure.ts';
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { type GraphFile, loadGraph } from '../graph/load.ts';
import { finalReplacement } from '../graph/walk.ts';
import { raiseLimit } from '../limits.ts';
import { type Diagnostic, describeFinding, isError, wholeFileError } from '../p21/diagnostics.ts';
import { is, type Value } from '../p21/value.ts';
import { replaceStubs, type Stub } from '../product/stubs.ts';
import type { Fragment } from './fragment.ts';
import { joinLists, type ListPiece } from './joined-lists.ts';
import type { Resolver } from './resolver.ts';
import { commonSchemas } from './schemas.ts';
import { mergeCopies } from './shared-copies.ts';
import { type Member, type SurveyOptions, surveyFrom } from './survey.ts';
import { type End, endOf } from './trace.ts';

export interface AssembleOptions extends SurveyOptions {
  /** Goes on without what is missing, unreadable or changed. A link to it becomes `$`. */
  partial?: boolean | undefined;
  /** Files to take in although the root does not name them. */
  also?: string[] | undefined;
  /** For comparing, not writing: an unresolved link counts by its address. */
  comparing?: boolean | undefined;
  /** A limit on the size of the graph, for a caller that needs a lower one than the resolver's. */
  graphBytes?: number | undefined;
}

export interface Model {
  graph: InstanceGraph;
  root: Fragment;
  /** The files whose instances the graph has. */
  members: Member[];
  schemas: string[];
  /** What was left out or let pass under `partial`, and the files' warnings, such as a guessed encoding. */
  diagnostics: Diagnostic[];
  /** An item of the root's interface, with its links followed. See `GraphFile.imports`. */
  resolve(item: Value): Promise<Value>;
  /** The files' own nodes, the copies and pieces among them that others have replaced, and those pieces. */
  asWritten: { files: Map<Fragment, GraphFile>; replaced: Map<number, number>; lists: ListPiece[] };
  /** Finds the file that a node's instance is written in, and its name and offset there. */
  locationOf(node: number): { fragment: Fragment; id: string; offset: number };
}

/** A refusal that lists all its causes. */
export class Incomplete extends Failure {
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[], remedy = 'To go on regardless, use --partial.') {
    const [first] = diagnostics as [Diagnostic];
    const faults = diagnostics.length === 1 ? '1 fault' : `${diagnostics.length} faults, the first`;
    super('incomplete', `The model has ${faults} in ${first.uri}, ${describeFinding(first)} ${remedy}`);
    this.diagnostics = diagnostics;
  }
}

export async function assemble(
  resolver: Resolver,
  uri: string,
  options: AssembleOptions = {},
): Promise<Model> {
  const roots = await Promise.all([uri, ...(options.also ?? [])].map((each) => resolver.open(each)));
  const members = await surveyFrom(resolver, roots, options);
  const root = members[0] as Member;
  const usable = members.filter(({ data, digest }) => data && !data.fatal && digest !== 'mismatch');
  if (usable[0] !== root) {
    const cause = root.data?.fatal ?? members.flatMap(({ diagnostics }) => diagnostics).find(isError);
    throw new Failure('unreadable', `${root.fragment.uri}, ${cause && describeFinding(cause)}`);
  }
  const { schemas, clashes } = commonSchemas(usable);
  const omissions = [...members.flatMap(faultsOf), ...clashes];
  if (omissions.length > 0 && !options.partial) throw new Incomplete(omissions);

  const files = await graphFiles(usable, options.graphBytes ?? resolver.limits.graphBytes);
  const inliner = new Inliner(resolver, files, options);
  for (const { fragment, imports } of usable) {
    const file = files.get(fragment) as GraphFile;
    for (const { id, item } of fragment.interface.references)
      file.imports.set(file.table.rowOf(id), await inliner.atEnd(imports.get(id), item));
  }
  const owners = new Map([...files].map(([fragment, file]) => [file, fragment.uri]));
  const unwritable = new Map<string, Diagnostic>();
  const graph = await loadGraph([...files.values()], {
    replace(value, file) {
      const text = 'uri' in value ? `<${value.uri}>` : value.constant;
      if (options.comparing) return text;
      const message = `${text} has no spelling in a plain file. Put its value in its place.`;
      unwritable.set(text, wholeFileError(owners.get(file) ?? uri, 'not-plain', message));
      return null;
    },
  });
  for (const each of unwritable.values()) omissions.push(each);
  if (omissions.length > 0 && !options.partial) throw new Incomplete(omissions);

  const replaced = new Map<number, number>();
  mergeCopies(graph, usable, files, replaced);
  const lists = joinLists(graph, usable, files, replaced);
  replaceStubs(graph, stubsOf(usable, files), replaced);
  const inOrder = [...files];
  return {
    graph,
    root: root.fragment,
    members: usable,
    schemas,
    asWritten: { files, replaced, lists },
    diagnostics: [...new Set([...omissions, ...members.flatMap(({ diagnostics }) => diagnostics)])],
    resolve: (item) => inliner.inline(item, root.fragment, replaced),
    locationOf(node) {
      const [fragment, { first, table }] = inOrder.findLast(([, file]) => file.first <= node) as [
        Fragment,
        GraphFile,
      ];
      return { fragment, id: table.idOf(node - first), offset: table.rows.start(node - first) };
    },
  };
}

/** An open slot is only a warning to a population, but data that uses one cannot be written. */
function faultsOf({ diagnostics, imports }: Member): Diagnostic[] {
  const open = new Set(
    [...imports.values()].flatMap((end) => ('reason' in end && end.reason === 'open' ? [end.message] : [])),
  );
  return diagnostics.filter(
    (each) => isError(each) || open.has(each.message) || each.code === 'xml-without-schema',
  );
}

export async function graphFiles(
  members: Pick<Member, 'fragment'>[],
  graphBytes: number,
): Promise<Map<Fragment, GraphFile>> {
  const files = new Map<Fragment, GraphFile>();
  let [first, bytes] = [0, 0];
  for (const { fragment } of members) {
    const table = await (await fragment.data()).table();
    files.set(fragment, { text: fragment.text, table, first, imports: new Map() });
    first += table.count;
    bytes += table.end;
    if (bytes > graphBytes)
      throw new Failure(
        'limit',
        `The model's files hold more than ${graphBytes} bytes. ${raiseLimit('graphBytes')}`,
      );
  }
  return files;
}

export function nodeIn(file: GraphFile | undefined, id: string): number {
  const row = file?.table.rowOf(id) ?? -1;
  return file && row >= 0 ? file.first + row : NO_NODE;
}

function stubsOf(members: Member[], files: Map<Fragment, GraphFile>): Stub[] {
  return members.flatMap(({ fragment: holder, externals }) =>
    externals.map(({ documents, stub, fragment, real }) => ({
      documents: documents.map((id) => nodeIn(files.get(holder), id)),
      stub: nodeIn(files.get(holder), stub.definition),
      real: nodeIn(files.get(fragment), real.definition),
    })),
  );
}

/** Turns items of interfaces into values whose instances are nodes. */
export class Inliner {
  readonly #resolver: Resolver;
  readonly #files: Map<Fragment, GraphFile>;
  readonly #options: AssembleOptions;
  #leaves = 0;

  constructor(resolver: Resolver, files: Map<Fragment, GraphFile>, options: AssembleOptions) {
    this.#resolver = resolver;
    this.#files = files;
    this.#options = options;
  }

  async atEnd(
    end: End | undefined,
    written: Value,
    replaced?: Map<number, number>,
    depth = 0,
  ): Promise<Value> {
    if (!end || 'reason' in end || !this.#files.has(end.holder)) {
      if (!is(written, 'uri')) return end || is(written, 'ref') ? null : written;
      return this.#options.comparing ? written : null;
    }
    if ('value' in end) return this.inline(end.value, end.holder, replaced, depth);
    const node = nodeIn(this.#files.get(end.holder), end.id);
    return { ref: String(replaced ? finalReplacement(replaced, node) : node) };
  }

  async inline(item: Value, holder: Fragment, replaced?: Map<number, number>, depth = 0): Promise<Value> {
    const { nesting, interfaceEntries } = this.#resolver.limits;
    if (depth > nesting)
      throw new Failure(
        'limit',
        `A value of ${holder.uri} is nested more than ${nesting} deep, or holds itself. ${raiseLimit('nesting')}`,
      );
    // Lists that each name another twice would otherwise double at every step.
    if (depth > 1 && ++this.#leaves > interfaceEntries)
      throw new Failure(
        'limit',
        `The imported values have more than ${interfaceEntries} members. ${raiseLimit('interfaceEntries')}`,
      );
    if (Array.isArray(item)) {
      const members: Value[] = [];
      for (const member of item) members.push(await this.inline(member, holder, replaced, depth + 1));
      return members;
    }
    if (!is(item, 'ref') && !(is(item, 'uri') && item.uri.includes('#'))) return item;
    const written = is(item, 'ref') ? (holder.reference(item.ref)?.item ?? item) : item;
    const follow = !this.#options.shallow || (is(item, 'ref') && written === item);
    const end = follow ? await endOf(this.#resolver, item, holder) : undefined;
    // A member that is dropped from an imported list must be reported.
    if (depth > 0 && !replaced && end && 'reason' in end && !this.#options.partial)
      throw new Incomplete([wholeFileError(holder.uri, end.reason, end.message)]);
    return this.atEnd(end, written, replaced, depth);
  }
}
