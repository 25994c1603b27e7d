import { expect, test } from 'vitest';
import { Shape } from '../../../model/express/shape.ts';
import { HAS_ONLY_SETS } from '../../../model/product/sameness/sets.ts';
import { entitiesIn, STEP_SCHEMAS } from '../../support/published-schemas.ts';

function isOrderedListOfInstances({ type, scope }) {
  if (type.kind !== 'LIST' && type.kind !== 'ARRAY') return false;
  if (type.of.kind !== 'named') return false;
  const member = scope.type(type.of);
  return member.kind === 'entity' || JSON.stringify(member.declaration).includes('"SELECT"');
}

test.each([...STEP_SCHEMAS, 'IFC4', 'IFC4X3'])(
  'in %s, no order means anything where it is taken for noise',
  (file) => {
    const entities = entitiesIn(file).filter(({ name }) => HAS_ONLY_SETS.test(name));
    expect(entities.length).toBeGreaterThan(5);
    const ordered = entities.flatMap((entity) =>
      new Shape([entity], false).records[0]
        .filter(({ effective }) => isOrderedListOfInstances(effective))
        .map(({ effective }) => `${entity.name}.${effective.declaration.name}`),
    );
    expect(ordered).toEqual([]);
  },
);
