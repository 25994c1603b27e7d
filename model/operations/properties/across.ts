/** Properties across a whole model, by which a view is coloured or filtered. */
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { type PropertyValue, statementIn, statementInSets } from '../../product/properties/groups.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { askRegister } from './subject.ts';

export interface PropertyNames {
  /** `count` is that of the parts or objects that have the property. */
  properties: { group: string; name: string; count: number }[];
  diagnostics: Diagnostic[];
}

/** Both tables are by scene name. */
export interface PropertyValues {
  values: Record<string, PropertyValue>;
  units: Record<string, string>;
  diagnostics: Diagnostic[];
}

export function propertyNames(resolver: Resolver, uri: string): Promise<PropertyNames> {
  return askRegister(resolver, uri, async ({ all, diagnostics }) => {
    const groups = Map.groupBy(
      (await all()).flatMap((sheet) => sheet.groups),
      ({ name }) => name,
    );
    const properties = [...groups.keys()].sort().flatMap((group) => {
      const counts = new Map<string, number>();
      for (const { values } of groups.get(group) ?? [])
        for (const name of Object.keys(values)) counts.set(name, (counts.get(name) ?? 0) + 1);
      return [...counts.keys()].sort().map((name) => ({ group, name, count: counts.get(name) as number }));
    });
    return { properties, diagnostics };
  });
}

/** Without a `group`, it looks in all sets, since IFC has one such as `Pset_WallCommon` for each kind of element. */
export function propertyValues(
  resolver: Resolver,
  uri: string,
  { group, name }: { group?: string | undefined; name: string },
): Promise<PropertyValues> {
  return askRegister(resolver, uri, async ({ all, diagnostics }) => {
    const found = (await all()).flatMap((sheet) => {
      const statement =
        group === undefined ? statementInSets(sheet.groups, name) : statementIn(sheet.groups, group, name);
      return statement ? { ...statement, name: sheet.name } : [];
    });
    return {
      values: Object.fromEntries(found.map((each) => [each.name, each.value])),
      units: Object.fromEntries(found.flatMap((each) => (each.unit ? [[each.name, each.unit]] : []))),
      diagnostics,
    };
  });
}
