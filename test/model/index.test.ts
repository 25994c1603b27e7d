import { expect, test } from 'vitest';

test('the package exports these names, and keeps them', async () => {
  expect(
    Object.keys(await import('anchorage'))
      .sort()
      .join(' '),
  ).toBe(
    'Failure Incomplete Resolver audit bom checkConformance checkGeometry checkin checkout convert defaultLimits defaultSource diff editInterface embed expose federate fileContent flatten inspect localSchemas lock memoryContent merge mesh newHeader pack place population properties readCertificates readFile readInterface readStructure release runWorkplan sign split splitFragments summarize toJson toPublishedForm toUrl tolerances unplace unwrap writeFile writeGcode',
  );
});
