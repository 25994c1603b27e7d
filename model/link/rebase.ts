import { schemaPopulation, withPopulation } from '../p21/header.ts';
import { type Interface, is, mapEntry, type Value } from '../p21/value.ts';
import { absoluteAddress, relativeAddress, withoutFragment } from './address.ts';

/** The interface of the file at `from` as it must read at `to`: relative where possible and `relative` agrees. */
export function rebase(
  file: Interface,
  from: string,
  to: string,
  relative = (_target: string): boolean => true,
): Interface {
  const moved = (address: string): string => {
    const target = absoluteAddress(address, from);
    if (target === undefined) return address;
    if (withoutFragment(target) === from && target.includes('#')) return new URL(target).hash;
    return relative(target) ? relativeAddress(target, to) : target;
  };
  const leaf = (value: Value): Value => (is(value, 'uri') ? { uri: moved(value.uri) } : value);
  return {
    header: withPopulation(
      file.header,
      schemaPopulation(file).map((entry) => ({ ...entry, uri: moved(entry.uri) })),
    ),
    anchors: file.anchors.map((anchor) => mapEntry(anchor, leaf)),
    references: file.references.map((reference) => mapEntry(reference, leaf)),
  };
}
