import { LINK_ARGUMENTS } from '../p21/call-record.ts';
import { schemaPopulation, withPopulation } from '../p21/header.ts';
import { SCRIPT_REFERENCE } from '../p21/script-header.ts';
import { type Interface, is, mapEntry, type Value } from '../p21/value.ts';
import { absoluteAddress, relativeAddress, withoutFragment } from '../sources/address.ts';

/** The interface of the file at `from` as it must read at `to`: relative where possible and `relative` agrees. */
export function rebase(
  file: Interface,
  from: string,
  to: string,
  relative = (_target: string): boolean => true,
): Interface {
  return mapAddresses(file, (address) => {
    const target = absoluteAddress(address, from);
    if (target === undefined) return address;
    if (withoutFragment(target) === from && target.includes('#')) return new URL(target).hash;
    return relative(target) ? relativeAddress(target, to) : target;
  });
}

/** Rebuilds an interface with every address in it replaced. */
export function mapAddresses(file: Interface, moved: (address: string) => string): Interface {
  const leaf = (value: Value): Value => (is(value, 'uri') ? { uri: moved(value.uri) } : value);
  const header = file.header.map(({ type, parameters }) => ({
    type,
    parameters: parameters.map((value, at) => {
      if (type === SCRIPT_REFERENCE && at === 0 && typeof value === 'string') return moved(value);
      const isModel = type === LINK_ARGUMENTS && is(value, 'type') && value.type === 'MODEL';
      return isModel ? { ...value, value: moved(String(value.value)) } : value;
    }),
  }));
  return {
    header: withPopulation(
      header,
      schemaPopulation(file).map((entry) => ({ ...entry, uri: moved(entry.uri) })),
    ),
    anchors: file.anchors.map((anchor) => mapEntry(anchor, leaf)),
    references: file.references.map((reference) => mapEntry(reference, leaf)),
  };
}

export function addressesIn(file: Interface): string[] {
  const addresses: string[] = [];
  mapAddresses(file, (address) => {
    addresses.push(address);
    return address;
  });
  return addresses;
}
