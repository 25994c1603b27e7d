/** A population that holds several IFC projects, as one project. */
import { Failure } from '../failure.ts';
import { ifcUnits } from '../graph/units.ts';
import { finalReplacement } from '../graph/walk.ts';
import { wholeFileError } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { type Trade, Trades } from '../product/federation/trades.ts';
import { uniteProjects } from '../product/federation/unite.ts';
import { type AssembleOptions, Incomplete, type Model } from './assemble.ts';
import type { Fragment } from './fragment.ts';
import type { Member } from './survey.ts';

const SEVERAL_PROJECTS =
  'It holds several IFC projects, and nothing tells whose units and coordinates each instance is in. Export one project to a file.';

/**
 * Any other model is given back as it is. Throws if the projects cannot be united with certainty. Projects that
 * share one file cannot be told apart, which is an error if their units differ, and `partial` lets that pass.
 */
export function asOneProject(model: Model, { partial }: Pick<AssembleOptions, 'partial'> = {}): Model {
  const { graph, members, schemas, locationOf } = model;
  const held = Map.groupBy(graph.nodesOf(/^IFCPROJECT$/), (node) => locationOf(node).fragment);
  const [crowded, projects = []] = [...held].find(([, each]) => each.length > 1) ?? [];
  if (crowded && held.size > 1)
    throw new Failure('not-federable', `${crowded.uri} cannot be federated. ${SEVERAL_PROJECTS}`);
  if (crowded) {
    const isMixed = new Set(projects.map((project) => ifcUnits(graph, project).millimetres)).size > 1;
    const fault = wholeFileError(crowded.uri, 'several-projects', SEVERAL_PROJECTS);
    if (isMixed && !partial) throw new Incomplete([fault]);
    return {
      ...model,
      diagnostics: [...model.diagnostics, { ...fault, severity: isMixed ? 'error' : 'warning' }],
    };
  }
  if (held.size < 2) return model;
  const clash = model.diagnostics.find(({ code }) => code === 'schema-clash');
  if (clash) throw new Failure('not-federable', `${clash.uri} cannot be federated. ${clash.message}`);

  const holders = inNamedOrder(members).filter(({ fragment }) => held.has(fragment));
  const all = holders.map(
    ({ fragment }, rank): Trade => ({ uri: fragment.uri, project: held.get(fragment)?.[0] as number, rank }),
  );
  const owners = ownersOf(members, new Map(holders.map((member, rank) => [member, all[rank] as Trade])));
  const ranks = new Int32Array(graph.size).fill(-1);
  for (const [fragment, { first, table }] of model.asWritten.files)
    ranks.fill(owners.get(fragment)?.rank ?? -1, first, first + table.count);
  const trades = new Trades(all as [Trade, ...Trade[]], {
    tradeOf: (node) => all[ranks[node] ?? -1],
    locationOf(node) {
      const { fragment, id } = locationOf(node);
      return { uri: fragment.uri, id };
    },
  });
  const united = uniteProjects(graph, trades, schemas[0] ?? '');
  return {
    ...model,
    graph: united.graph,
    diagnostics: [...model.diagnostics, ...trades.diagnostics],
    async resolve(item) {
      const value = await model.resolve(item);
      return is(value, 'ref') ? { ref: String(finalReplacement(united.replaced, Number(value.ref))) } : value;
    },
  };
}

/** Each file comes before those that it names, and those come in its order, however deep their own files go. */
function inNamedOrder(members: Member[]): Member[] {
  const ordered = new Set<Member>();
  const waiting = members.toReversed();
  for (let member = waiting.pop(); member; member = waiting.pop()) {
    if (ordered.has(member)) continue;
    ordered.add(member);
    for (const named of [...member.named.values()].reverse()) waiting.push(named);
  }
  return [...ordered];
}

/**
 * A file without a project belongs to the one project that it leads to, as a split model's master does. If it
 * leads to none, it belongs to the one project whose files name it.
 */
function ownersOf(members: Member[], holders: Map<Member, Trade>): Map<Fragment, Trade> {
  const namers = new Map<Member, Member[]>();
  for (const member of members)
    for (const named of member.named.values())
      if (!namers.get(named)?.push(member)) namers.set(named, [member]);
  const claims = new Map([...holders].map(([member, trade]) => [member, new Set([trade])]));
  const spread = (next: (member: Member) => Iterable<Member>): void => {
    const settled = new Set(claims.keys());
    for (const [start, [trade, ...others]] of [...claims]) {
      const reached = new Set(others.length === 0 ? [start] : []);
      // A set's iterator also visits what is added on the way.
      for (const member of reached)
        for (const each of next(member)) {
          if (settled.has(each)) continue;
          reached.add(each);
          claims.set(each, (claims.get(each) ?? new Set<Trade>()).add(trade as Trade));
        }
    }
  };
  spread((member) => namers.get(member) ?? []);
  spread((member) => member.named.values());
  return new Map(
    [...claims].flatMap(([{ fragment }, [trade, ...others]]) =>
      trade && others.length === 0 ? [[fragment, trade]] : [],
    ),
  );
}
