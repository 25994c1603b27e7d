/** What Part 29 says of instances outside their records: the types in reference elements, and the paths of application objects. */

import type { Report } from '../../express/check/report.ts';
import type { Instances } from '../../express/instances.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { type ApplicationObject, applicationObject } from '../../xml/arm.ts';
import type { Loaded } from './populations.ts';
import type { Tally } from './tally.ts';

/** Whether an element of this name may stand for the instance. It is true if the schema cannot tell. */
function isCalled(instances: Instances, node: number, elementName: string): boolean {
  const shape = instances.namedShapeOf(node);
  return (
    !shape ||
    elementName
      .toUpperCase()
      .split('-')
      .every((name) => [...shape.entities].some((entity) => entity.name === name))
  );
}

export function falseClaims(
  fragment: Fragment,
  { nodeOf, graph }: Loaded,
  instances: Instances,
): Diagnostic[] {
  return [...(fragment.xml?.claims ?? [])].flatMap(([id, claims]) => {
    const node = nodeOf(fragment, id);
    return [...claims].flatMap(([name, place]): Diagnostic[] => {
      if (node === undefined || isCalled(instances, node, name)) return [];
      const message = `This refers to a ${graph.typeOf(node)}, which is no ${name}. Correct the href, or the element's name.`;
      return [
        { severity: 'error', code: 'xml-reference', message, uri: fragment.uri, ...place, excerpt: '' },
      ];
    });
  });
}

/** The mapping tables are not to be had as data, so a path is checked only to exist and to connect. */
export function checkPaths(
  fragment: Fragment,
  loaded: Loaded,
  instances: Instances,
  report: Report,
  tally: Tally,
): void {
  const { header, layout } = fragment.interface;
  for (const [at, entity] of header.entries()) {
    const object = applicationObject(entity);
    const roots = new Set<number | undefined>();
    for (const { attribute, steps } of object?.paths ?? []) {
      const [first] = steps;
      const root = first && 'id' in first ? loaded.nodeOf(fragment, first.id) : undefined;
      const isOtherRoot = root !== undefined && roots.add(root).size > 1;
      const fault =
        pathFault(steps, (id) => loaded.nodeOf(fragment, id), instances, report) ??
        (isOtherRoot
          ? { message: 'starts at another instance than the paths before it. Start each at the root.' }
          : undefined);
      const name = `${object?.name}.${attribute}`;
      if (fault)
        tally.add(
          fragment,
          layout.header.entries[at]?.start ?? 0,
          'arm-path',
          name,
          () => `The path of ${name} ${fault.message}`,
          fault.severity,
        );
      if (isOtherRoot) roots.delete(root);
    }
  }
}

function pathFault(
  steps: ApplicationObject['paths'][number]['steps'],
  nodeOf: (id: string) => number | undefined,
  instances: Instances,
  report: Report,
): { message: string; severity?: 'warning' } | undefined {
  const uses = (a: number, b: number): boolean => instances.graph.linksOf(a).includes(b);
  let [last, hasEnded, gap] = [undefined as number | undefined, false, undefined as string | undefined];
  for (const [at, step] of steps.entries()) {
    if ('attribute' in step) {
      if (last === undefined) break;
      if (
        instances.namedShapeOf(last)?.slotNamed(step.attribute.replace(/.*\./, '').toUpperCase()) ===
        undefined
      )
        return {
          message: `ends in ${step.attribute}, which ${report.describe(last, last)} does not have. Correct the name.`,
        };
      hasEnded = true;
      continue;
    }
    const [node, before] = [nodeOf(step.id), last];
    if (hasEnded) return { message: 'goes on to an instance after an attribute. Put the attributes last.' };
    if (node === undefined)
      return {
        message: `leads, at step ${at + 1}, to a ${step.type} that does not exist. Correct the href.`,
      };
    if (!isCalled(instances, node, step.type))
      return {
        message: `has ${report.describe(node, node)} as a ${step.type}, which it is not. Correct the step.`,
      };
    last = node;
    if (before === undefined || before === node || uses(before, node) || uses(node, before)) continue;
    const pair = `${report.describe(before, before)} to ${report.describe(node, before)}`;
    const between = instances.usersOf(before, undefined, false).find((user) => uses(user, node));
    if (between === undefined)
      return {
        message: `steps from ${pair}, and neither refers to the other. Add the instances between them.`,
      };
    // The draft's own example leaves such a relationship out.
    gap ??= `steps from ${pair}, which only ${report.describe(between, before)} connects. Add that step.`;
  }
  if (last === undefined)
    return { message: 'does not start with a reference to an instance. Start it at the root.' };
  return gap === undefined ? undefined : { message: gap, severity: 'warning' };
}
