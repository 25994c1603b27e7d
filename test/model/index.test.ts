import { expect, test } from 'vitest';

test('the package exports these names, and keeps them', async () => {
  expect(
    Object.keys(await import('anchorage'))
      .sort()
      .join(' '),
  ).toBe(
    'Failure Incomplete Resolver defaultLimits defaultSource diff editInterface expose fileContent flatten inspect memoryContent newHeader pack population readFile readInterface readStructure split splitFragments toJson toPublishedForm toUrl unwrap writeFile',
  );
});
