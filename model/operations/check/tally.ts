import type { Report } from '../../express/check/report.ts';
import type { Instances } from '../../express/instances.ts';
import type { Schema } from '../../express/schema.ts';
import type { GraphFile } from '../../graph/load.ts';
import { raiseLimit } from '../../limits.ts';
import { type Diagnostic, type Fault, locate, type Severity } from '../../p21/diagnostics.ts';
import { is } from '../../p21/value.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { relativeAddress } from '../../sources/address.ts';
import type { Loaded } from './populations.ts';

/** Collects the findings of all the populations that one check looks at. A file may be in several, and each finding counts once. */
export class Tally {
  evaluated = 0;
  broken = 0;
  /** The rules that could not be evaluated, grouped by rule and reason. */
  readonly unevaluated = new Map<
    string,
    { rule: string; reason: string; count: number; fragment: Fragment; offset: number }
  >();
  readonly #cap: number;
  readonly #kinds = new Map<Fragment, Map<string, { faults: Fault[]; offsets: Set<number> }>>();

  /** At most `cap` of one kind are listed per file. */
  constructor(cap: number) {
    this.#cap = cap;
  }

  add(
    fragment: Fragment,
    offset: number,
    code: string,
    kind: string,
    message: () => string,
    severity: Severity = 'error',
  ): void {
    const kinds = this.#kinds.get(fragment) ?? new Map<string, { faults: Fault[]; offsets: Set<number> }>();
    const found = kinds.get(`${code} ${kind}`) ?? { faults: [], offsets: new Set() };
    this.#kinds.set(fragment, kinds.set(`${code} ${kind}`, found));
    if (found.offsets.size === found.offsets.add(offset).size) return;
    if (code.endsWith('-rule')) this.broken++;
    if (found.faults.length <= this.#cap)
      found.faults.push({
        severity,
        code,
        offset,
        message: found.faults.length < this.#cap ? message() : kind,
      });
  }

  /** Makes the report that receives the faults of one population against one schema. */
  reportFor(
    { graph, files }: Loaded,
    schemas: Map<Fragment, Schema | undefined>,
    { schema, additions }: Instances,
  ): Report {
    const list = [...files];
    const places = new Int32Array(graph.size).fill(-1);
    for (const [place, [, { first, table }]] of list.entries())
      places.fill(place, first, first + table.count);
    const isOwn = list.map(([fragment]) => schemas.get(fragment) === schema);
    const fileOf = (node: number): [Fragment, GraphFile] =>
      list[places[node] as number] as [Fragment, GraphFile];
    const locationOf = (node: number | undefined): [Fragment, number] => {
      if (node === undefined)
        return [
          list.find(([, { first }], place) => isOwn[place] && additions.has(first))?.[0] as Fragment,
          0,
        ];
      const [fragment, { first, table }] = fileOf(node);
      return [fragment, table.rows.start(node - first)];
    };
    return {
      isOwn: (node) => isOwn[places[node] as number] === true,
      isSameFile: (a, b) => places[a] === places[b],
      describe(node, from) {
        const [fragment, { first, table }] = fileOf(node);
        const file = places[node] === places[from] ? '' : relativeAddress(fragment.uri, fileOf(from)[0].uri);
        const id = table.idOf(node - first);
        const written =
          fragment.xml &&
          fragment.interface.anchors.find(({ item }) => is(item, 'ref') && item.ref === id)?.name;
        return `${file}${fragment.xml ? `#${written ?? `id-${id.slice(1)}`}` : id} (${graph.typeOf(node)})`;
      },
      foreignEntities(node) {
        const shape = schemas.get(fileOf(node)[0])?.shapeOf(graph.typeOf(node), graph.isComplex(node));
        return shape && new Set([...shape.entities].map(({ name }) => name));
      },
      add: (node, ...fault) => this.add(...locationOf(node), ...fault),
      evaluated: () => void this.evaluated++,
      unevaluated: (node, rule, reason) => {
        const known = this.unevaluated.get(`${rule} ${reason}`);
        if (known) return void known.count++;
        const [fragment, offset] = locationOf(node);
        this.unevaluated.set(`${rule} ${reason}`, { rule, reason, count: 1, fragment, offset });
      },
    };
  }

  async diagnostics(): Promise<Diagnostic[]> {
    for (const [kind, { rule, reason, count, fragment, offset }] of this.unevaluated) {
      const times = count === 1 ? '' : ` here and for ${count - 1} more`;
      this.add(
        fragment,
        offset,
        'unevaluated',
        kind,
        () => `${rule} could not be evaluated${times}, and has not passed: ${reason.replace(/\.?$/, '.')}`,
        'warning',
      );
    }
    const diagnostics: Diagnostic[] = [];
    for (const [{ text, uri }, kinds] of this.#kinds) {
      const faults = [...kinds.values()].flatMap(({ faults, offsets }) =>
        faults.map((fault, at) => {
          const more = `${offsets.size - this.#cap} more of this kind (${fault.message}) are not listed. ${raiseLimit('diagnosticsPerCode')}`;
          return at < this.#cap ? fault : { ...fault, message: more };
        }),
      );
      for (const finding of await locate(
        text,
        faults.sort((a, b) => a.offset - b.offset),
      ))
        diagnostics.push({ ...finding, uri });
    }
    return diagnostics;
  }
}
