import type { Properties } from '../../server/api.ts';
import { Facts, Fold } from './facts.tsx';
import { propertyText } from './property-text.ts';

/** These groups come first. The others are the file's own sets. */
export const LEADING_GROUPS = ['Identity', 'Location', 'Material'];

export function PropertyGroup({ group, isOpen }: { group: Properties['groups'][number]; isOpen: boolean }) {
  const units = new Map(Object.entries(group.units ?? {}));
  return (
    <Fold title={group.name} isOpen={isOpen}>
      <Facts
        facts={Object.entries(group.values).map(([name, value]) => [
          name,
          <>
            {propertyText(value, units.get(name)) || '–'}
            {group.inherited?.includes(name) && <small className="quiet"> from its type</small>}
          </>,
        ])}
      />
    </Fold>
  );
}
