/**
 * Clause 10. An application object is kept as a header entity, with a list per attribute of the steps of
 * its path. A step is an entity's name with an instance's, or the name of an attribute of the last of those:
 *
 *     !ARM('POCKET',(('its_id',(('Instanced_feature-Pocket','#12'),'name'))));
 */
import type { Entity, Value } from '../p21/value.ts';
import type { Element } from './elements.ts';
import { ARM } from './names.ts';

export type Step = { type: string; id: string } | { attribute: string };

export interface ApplicationObject {
  name: string;
  paths: { attribute: string; steps: Step[] }[];
}

export function armEntity({ name, children }: Element, refer: (element: Element) => string): Entity {
  const stepOf = (step: Element): Value =>
    step.attributes.has('href') ? [step.name, refer(step)] : step.name;
  return {
    type: ARM,
    parameters: [name, children.map((attribute) => [attribute.name, attribute.children.map(stepOf)])],
  };
}

export function applicationObject({
  type,
  parameters: [name, paths],
}: Entity): ApplicationObject | undefined {
  const list = (value: Value | undefined): Value[] => (Array.isArray(value) ? value : []);
  const stepOf = (step: Value): Step =>
    Array.isArray(step) ? { type: String(step[0]), id: String(step[1]) } : { attribute: String(step) };
  if (type !== ARM) return undefined;
  return {
    name: String(name),
    paths: list(paths).map((path) => ({
      attribute: String(list(path)[0]),
      steps: list(list(path)[1]).map(stepOf),
    })),
  };
}
