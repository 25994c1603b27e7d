/** Follows statements that differ down to the instances that do. It is for what no better description covers. */
import { attributeAt } from '../../graph/attributes.ts';
import { parametersOf } from '../../graph/records.ts';
import { type Comparer, FOLLOWED } from '../../product/sameness/comparer.ts';
import { counterparts, nameOf } from './counterparts.ts';
import { plainValue } from './details.ts';
import type { Detail, DetailValue, Difference } from './difference.ts';
import { A_PLACEMENT, countByType, type Sides, type Statements } from './subjects.ts';

const MOST_DETAILS = 12;
const MOST_VISITS = 20_000;
/** The role of the plane of a half space, and of that plane's axes. */
const CUT = 'cut';
const CUT_RESPELLED = 'a cutting plane is written with another x axis, which by itself changes no shape';

/** What better descriptions have said already. */
export interface Coverage {
  /** Their details. A change of text that one of them shows is not shown again. */
  details?: Detail[];
  /** They account for this instance and all that it uses. */
  hasAll?(node: number): boolean;
  /** They account for this parameter of an instance, or without `at` for its coming or going. */
  has?(node: number, at?: number): boolean;
}

/** Names the differences by type and parameter. A last detail counts those for which there is no room. */
export function rawDetails(
  sides: Sides,
  comparer: Comparer,
  statements: Statements,
  coverage: Coverage = {},
): Detail[] {
  const search = new Search(sides, comparer, coverage);
  search.pairUp(statements);
  return search.finish();
}

/** The same for two instances that are known to be one thing. */
export function rawDetailsOf(sides: Sides, comparer: Comparer, old: number, now: number): Detail[] {
  const search = new Search(sides, comparer, {});
  search.follow(old, now);
  return search.finish();
}

/** For the statements that belong to no product. */
export function otherChanges(sides: Sides, comparer: Comparer, statements: Statements): Difference['others'] {
  const { graph } = sides.versions;
  return countByType(graph, statements).map((entry) => {
    const ofType = (nodes: number[]): number[] => nodes.filter((node) => graph.typeOf(node) === entry.type);
    const own = { olds: ofType(statements.olds), news: ofType(statements.news) };
    const counted = new Set([...own.olds, ...own.news]);
    const has = (node: number, at?: number): boolean => at === undefined && counted.has(node);
    return { ...entry, details: rawDetails(sides, comparer, own, { has }) };
  });
}

class Search {
  readonly #sides: Sides;
  readonly #comparer: Comparer;
  readonly #coverage: Coverage;
  readonly #details = new Map<string, Detail>();
  readonly #added = new Set<number>();
  readonly #removed = new Set<number>();
  /** `role` is the attribute that holds them. */
  readonly #waiting: [old: number, now: number, role: string | undefined][] = [];
  readonly #met = new Set<string>();

  constructor(sides: Sides, comparer: Comparer, coverage: Coverage) {
    [this.#sides, this.#comparer, this.#coverage] = [sides, comparer, coverage];
  }

  pairUp({ olds, news }: Statements): void {
    const open = (nodes: number[]): number[] => nodes.filter((node) => !this.#coverage.hasAll?.(node));
    const pairing = counterparts(this.#sides, this.#comparer, { olds: open(olds), news: open(news) });
    for (const [now, old] of pairing.pairs) this.follow(old, now);
    for (const old of pairing.olds) if (!this.#coverage.has?.(old)) this.#removed.add(old);
    for (const now of pairing.news) if (!this.#coverage.has?.(now)) this.#added.add(now);
  }

  follow(old: number, now: number, role?: string): void {
    const { types } = this.#sides.versions.graph;
    if (this.#met.has(`${old} ${now}`) || this.#comparer.same(old, now)) return;
    this.#met.add(`${old} ${now}`);
    if (types[old] !== types[now] || this.#coverage.hasAll?.(old) || this.#coverage.hasAll?.(now))
      this.pairUp({ olds: [old], news: [now] });
    else this.#waiting.push([old, now, role]);
  }

  finish(): Detail[] {
    const { graph } = this.#sides.versions;
    for (const [at, pair] of this.#waiting.entries()) if (at < MOST_VISITS) this.#visit(...pair);
    const byType = (nodes: Set<number>): [string, number[]][] => [
      ...Map.groupBy(nodes, (node) => graph.typeOf(node)),
    ];
    for (const [type, { length }] of byType(this.#removed)) this.#add(`${type} removed`, length, 0);
    for (const [type, { length }] of byType(this.#added)) this.#add(`${type} added`, 0, length);
    const details = [...this.#details.values()];
    const rest = details.splice(MOST_DETAILS).length + Math.max(this.#waiting.length - MOST_VISITS, 0);
    return rest > 0 ? [...details, { what: 'and more differences', before: 0, after: rest }] : details;
  }

  #add(what: string, before: DetailValue, after: DetailValue): void {
    const isShown =
      typeof after === 'string' &&
      this.#coverage.details?.some((each) => each.before === before && each.after === after);
    if (!isShown) this.#details.set(JSON.stringify([what, before, after]), { what, before, after });
  }

  #visit(old: number, now: number, role: string | undefined): void {
    const [{ graph, noise }, comparer] = [this.#sides.versions, this.#comparer];
    const type = graph.typeOf(now);
    const [before, after] = [parametersOf(graph, old), parametersOf(graph, now)];
    const [oldGroups, groups] = [noise.parametersOf(old), noise.parametersOf(now)];
    const hasSameText = comparer.sameText(old, now);
    if (!hasSameText && graph.isComplex(now) && !this.#coverage.has?.(now, 0)) this.#addRecords(old, now);
    for (let at = 0; at < Math.max(oldGroups.length, groups.length); at++) {
      const [olds, news] = [oldGroups[at]?.links ?? [], groups[at]?.links ?? []];
      const what = (): string =>
        // A direction says nothing by itself.
        (type.endsWith('DIRECTION') && at === after.length - 1 && role) ||
        `${type}, ${attributeAt(type, at) ?? `parameter ${at + 1}`}`;
      const isTold = this.#coverage.has?.(now, at);
      if (!hasSameText && !isTold && !graph.isComplex(now) && olds.length === news.length)
        if (at >= before.length || comparer.differsAt(old, now, at))
          this.#add(what(), plainValue(before[at] ?? ''), plainValue(after[at] ?? ''));
      if (olds.length + news.length === 0) continue;

      const [had, has] = [this.#sorted(old, olds), this.#sorted(now, news)];
      if (had.stops !== has.stops && !isTold) this.#add(`what ${what()} refers to`, null, null);
      const [one = -1, other = -1] = [had.followed[0], has.followed[0]];
      if (olds.length !== 1 || news.length !== 1 || one < 0 || other < 0)
        this.#visitMembers(had.followed, has.followed, groups[at]?.isSet ? undefined : what);
      else if (role === CUT && attributeAt(type, at) === 'RefDirection') {
        if (!comparer.same(one, other)) this.#add(CUT_RESPELLED, null, null);
      } else if (type === 'IFCPLANE' ? role === CUT : /HALFSPACE/.test(type) && graph.is(other, /^IFCPLANE$/))
        this.follow(one, other, CUT);
      else this.follow(one, other, graph.typeOf(other).endsWith('DIRECTION') ? what() : undefined);
    }
  }

  /** Divides links into those to follow and those that count by whom they lead to. Placements are told as moves. */
  #sorted(user: number, links: number[]): { followed: number[]; stops: string } {
    const stops = links.map((used) => this.#comparer.stopAt(user, used));
    return {
      followed: links.filter((_, at) => stops[at] === FOLLOWED),
      stops: String(stops.filter((stop) => stop !== FOLLOWED && stop !== A_PLACEMENT).sort()),
    };
  }

  /** `list` names the parameter if its order matters. A place in a list is evidence only while no member has left its own. */
  #visitMembers(olds: number[], news: number[], list: (() => string) | undefined): void {
    const rest = this.#comparer.match(olds, news);
    if (!list || olds.length !== news.length) {
      this.pairUp(rest);
      return;
    }
    const differing = news.flatMap((now, at): [number, number][] =>
      this.#comparer.same(olds[at] as number, now) ? [] : [[olds[at] as number, now]],
    );
    const hasStayed = differing.length === rest.news.length;
    if (hasStayed && differing.every(([old, now]) => nameOf(this.#sides, old) === nameOf(this.#sides, now)))
      for (const [old, now] of differing) this.follow(old, now);
    else this.pairUp(rest);
    if (!hasStayed) this.#add(`the order of ${list()}`, null, null);
  }

  /** For two complex instances of one type. */
  #addRecords(old: number, now: number): void {
    const { graph } = this.#sides.versions;
    for (const [record, entity] of graph.typeOf(now).split('+').entries()) {
      const [had = '', has = ''] = [old, now].map((node) => parametersOf(graph, node, record).join());
      if (had !== has) this.#add(entity, plainValue(had), plainValue(has));
    }
  }
}
