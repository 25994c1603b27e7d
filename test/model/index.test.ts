import { expect, test } from 'vitest';

test('the package exports these names, and keeps them', async () => {
  expect(
    Object.keys(await import('anchorage'))
      .sort()
      .join(' '),
  ).toBe(
    'Failure Resolver defaultLimits defaultSource editInterface expose fileContent inspect memoryContent newHeader population readFile readInterface readStructure toJson toPublishedForm toUrl unwrap writeFile',
  );
});
