import { Failure } from '../failure.ts';
import { newHeader, type PopulationEntry, schemas, withPopulation } from '../p21/header.ts';
import type { Anchor, Instance, Value } from '../p21/value.ts';
import { writeFile } from '../p21/write.ts';
import { columnOf, IDENTITY } from '../product/motion.ts';
import { visitStamp } from '../resolve/integrity.ts';
import { rebase } from '../resolve/rebase.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { survey } from '../resolve/survey.ts';
import { lastSegment, withoutFragment } from '../sources/address.ts';
import { outermost } from '../sources/archive-source.ts';
import type { RunSummary } from './summary.ts';

/** A fragment that records a run's corrections. It pins every file that they rest on, so running it repeats that run or fails. */
export async function correctionFile(
  resolver: Resolver,
  uri: string,
  run: RunSummary,
  output: string,
): Promise<string> {
  if (!run.ok || run.corrections.length === 0)
    throw new Failure(
      'no-correction',
      `No correction was written. ${run.stopped ?? (run.ok ? 'The workplan has no compensation workingstep.' : 'Mend the faults of the run first.')}`,
    );
  const members = await survey(resolver, withoutFragment(uri));
  const pins = new Map<string, PopulationEntry>();
  for (const { fragment } of members) {
    const address = outermost(fragment.uri);
    const digest = (await resolver.digest(address, 'sha256')).toString('base64');
    if (!pins.has(address)) pins.set(address, { uri: address, stamp: visitStamp(fragment), digest });
  }
  const instances: Instance[] = [];
  const add = (type: string, ...parameters: Value[]): Value => ({
    ref: `#${instances.push({ id: `#${instances.length + 1}`, type, parameters })}`,
  });
  const anchors = run.corrections.map(({ step, error, motion }, at): Anchor => {
    const [x, y, z, origin] = [0, 1, 2, 3].map((column) =>
      add(column < 3 ? 'DIRECTION' : 'CARTESIAN_POINT', '', columnOf(motion ?? IDENTITY, column)),
    ) as [Value, Value, Value, Value];
    return {
      name: `correction_${at + 1}`,
      item: add('CARTESIAN_TRANSFORMATION_OPERATOR_3D', step, step, null, x, y, origin, null, z),
      tags: { step, error, applied: { enum: motion ? 'T' : 'F' } },
    };
  });
  const root = await resolver.open(withoutFragment(uri));
  // From outside, only the root of an archive can be named.
  const top =
    outermost(run.uri) === run.uri ? run.uri : outermost(root.uri) + (new URL(uri).hash || '#executable');
  const header = newHeader({
    name: lastSegment(output),
    description: `Corrections of ${run.workplan}`,
    schemas: schemas(root.interface),
    stamp: new Date(),
  });
  const head = {
    header: withPopulation(header, [...pins.values()]),
    anchors: [{ name: 'executable', item: { uri: top }, tags: {} }, ...anchors],
    references: [],
  };
  return writeFile({ ...rebase(head, output, output), data: [{ parameters: [], instances }] });
}
