/** What a saved file changes in the piece that it came from, as an edit of the whole model. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { joinGraphs } from '../../graph/join.ts';
import type { Match } from '../../product/identity/match.ts';
import { NONE } from '../../product/sameness/alignment.ts';
import { freeLists } from '../../product/sameness/lists.ts';
import type { Revision } from '../../resolve/revision.ts';
import { Draft } from '../merge/draft.ts';
import { type Edit, noEdit, readEdit } from '../merge/edit.ts';
import { complete, type Merged } from '../merge/merge-revisions.ts';
import { addRecord, parametersIn, setOf } from '../merge/records.ts';
import { sideBySide } from '../merge/side-by-side.ts';
import { Subjects } from '../merge/subjects.ts';
import type { Piece } from './piece.ts';

export class Replacement {
  /** The draft, which has all of the whole model. */
  readonly graph: InstanceGraph;
  readonly edit: Edit;
  readonly subjects: Subjects;
  readonly warnings: Merged['warnings'] = [];
  /** Memberships in lists of these types stay although the file lacks them. */
  readonly keptLists = new Set<string>();
  readonly #successors = new Map<number, number>();
  readonly #spared = new Set<number>();
  readonly #whole: Revision;
  readonly #piece: Piece;
  readonly #tolerance: number | undefined;

  constructor(whole: Revision, piece: Piece, file: Revision, match: Match, tolerance: number | undefined) {
    [this.#whole, this.#piece, this.#tolerance, this.subjects] = [
      whole,
      piece,
      tolerance,
      new Subjects(whole),
    ];
    const comparison = sideBySide(piece.revision, new Subjects(piece.revision), file, tolerance, match);
    const { partners, comparer } = comparison.alignment;
    const { firstOld } = comparison.versions;
    const shared = piece.shared();
    // What the rest of the model uses too stays as it is, and the piece gets a changed copy of its own.
    for (let node = 0; node < shared.length; node++) {
      const partner = partners[node + firstOld] as number;
      if (
        shared[node] === 1 &&
        piece.setting[node] !== 1 &&
        partner !== NONE &&
        !comparer.same(node + firstOld, partner)
      )
        [partners[partner], partners[node + firstOld]] = [NONE, NONE];
    }
    this.graph = joinGraphs(piece.revision.model.graph);
    const types = whole.model.graph.typeNames.map((name) => this.graph.typeNumber(name));
    this.graph.types.set(
      whole.model.graph.types.subarray(0, whole.model.graph.size).map((type) => types[type] as number),
    );
    this.edit = readEdit(this.graph, piece.revision, comparison);
    for (const node of this.edit.removed)
      if (shared[node] === 1 || piece.setting[node] === 1) this.edit.removed.delete(node);
    this.#keepSetting();
    const heads = new Map(this.subjects.all.map(({ name, head }) => [name, head]));
    for (const { name, head } of this.edit.subjects.all)
      this.succeed(heads.get(this.edit.inherited.get(name) ?? ''), this.edit.nodeFor(head));
  }

  /** Where the file has made one instance into another type, the rest of the model follows to the new one. */
  succeed(old: number | undefined, now: number | undefined): void {
    if (old !== undefined && now !== undefined && this.edit.removed.has(old)) this.#successors.set(old, now);
  }

  /** Keeps a node that the file lacks, and its place in lists. */
  spare(node: number): void {
    this.edit.removed.delete(node);
    this.#spared.add(node);
  }

  /** The record that a node has after the edit. */
  versionOf(node: number): number {
    return this.edit.changed.get(node) ?? node;
  }

  /** Changes the links of a node, for which `change` gives the new ones. */
  relink(node: number, change: (used: number, at: number) => number): void {
    const { graph } = this;
    const version = this.versionOf(node);
    const links = [...graph.linksOf(version)].map(change);
    if (this.edit.added.has(node) || version !== node) graph.linksOf(version).set(links);
    else if (String(links) !== String(graph.linksOf(node)))
      this.edit.changed.set(node, graph.add(graph.types[node] as number, graph.textOf(node), links));
  }

  finish(): Merged {
    const [whole, { graph, edit, subjects }] = [this.#whole, this];
    this.#cutLinksToRemoved();
    const edits = { ours: noEdit(whole, subjects), theirs: edit };
    const draft = new Draft({ graph, base: whole, subjects, edits, tolerance: this.#tolerance });
    const isOfSetting = (node: number): boolean => this.#piece.setting[node] === 1;
    const { gained, lost } = draft.theirs;
    for (const each of lost)
      if (
        isOfSetting(each.member) ||
        this.#spared.has(each.member) ||
        this.keptLists.has(graph.typeOf(each.list.node))
      )
        lost.delete(each);
    for (const each of gained) if (isOfSetting(each.member)) gained.delete(each);
    const merged = complete(draft);
    return { ...merged, schemas: whole.model.schemas, warnings: [...this.warnings, ...merged.warnings] };
  }

  #keepSetting(): void {
    const { edit, subjects, graph } = this;
    const { setting } = this.#piece;
    const changed = new Set<string>();
    for (const node of edit.changed.keys()) {
      if (setting[node] !== 1) continue;
      const owner = subjects.ownerOf(node);
      changed.add(owner ? `${owner.title || graph.typeOf(owner.head)} <${owner.name}>` : graph.typeOf(node));
      edit.changed.delete(node);
    }
    edit.roots = edit.roots.filter((node) => {
      const owner = edit.subjects.ownerOf(edit.added.get(node) ?? NO_NODE);
      return !owner || setting[edit.nodeFor(owner.head)] !== 1;
    });
    if (changed.size > 0)
      this.warnings.push({
        code: 'not-checked-in',
        message: `The file also differs in ${[...changed].slice(0, 10).join(', ')}${changed.size > 10 ? ' and more' : ''}, which the rest of the model shares. That is left as it was. To change it, split a new export of the whole model.`,
      });
  }

  /** Whatever the rest of the model says of an instance that is gone must go too. */
  #cutLinksToRemoved(): void {
    const { graph, edit } = this;
    const { analysis } = this.#whole;
    const lists = new Set(freeLists(analysis.graph).map(({ node }) => node));
    const cut = new Map<string, number>();
    for (const node of edit.removed.size > 0 ? analysis.walk.order : []) {
      if (
        !edit.removed.has(node) &&
        !lists.has(node) &&
        graph.linksOf(node).some((used) => this.#successors.has(used))
      )
        this.relink(node, (used) => this.#successors.get(used) ?? used);
      const version = this.versionOf(node);
      const isGone = (used: number): boolean => edit.removed.has(used);
      if (
        isGone(node) ||
        lists.has(node) ||
        !analysis.graph.isInstance(node) ||
        !graph.linksOf(version).some(isGone)
      )
        continue;
      const subject = this.subjects.withHead(node);
      const parameters = graph.isComplex(version)
        ? []
        : parametersIn(graph, version).map((each) =>
            each.isSet && !each.links.every(isGone)
              ? setOf(each.links.filter((used) => !isGone(used)))
              : each,
          );
      if (parameters.length > 0 && !parameters.some(({ links }) => links.some(isGone)))
        edit.changed.set(node, addRecord(graph, node, parameters));
      // An object that is placed relative to one that is gone stays where it is.
      else if (subject || graph.is(node, /PLACEMENT$/)) this.#keepBelow(version);
      else {
        edit.removed.add(node);
        edit.changed.delete(node);
        const what = `${graph.typeOf(node)} in <${this.subjects.ownerOf(node)?.name ?? 'the master file'}>`;
        cut.set(what, (cut.get(what) ?? 0) + 1);
      }
    }
    for (const [what, count] of cut)
      this.warnings.push({
        code: 'cut-link',
        message: `${count} ${what} referred to something that the file does not have any more, and ${count === 1 ? 'is' : 'are'} removed. State it anew if it is still needed.`,
      });
  }

  #keepBelow(node: number): void {
    const nodes = new Set([node]);
    for (const each of nodes)
      for (const used of this.graph.linksOf(each)) if (this.edit.removed.delete(used)) nodes.add(used);
  }
}
