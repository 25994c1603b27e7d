import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { asWritten } from '../../web/ifc-type.ts';

test('every object and type of three editions of IFC is spelt as its schema does', () => {
  const { IFC2X3, IFC4, IFC4X3 } = createRequire(import.meta.url)('web-ifc');
  const names = [IFC2X3, IFC4, IFC4X3].flatMap((schema) =>
    Object.keys(schema).filter((name) => schema[name].prototype instanceof schema.IfcObjectDefinition),
  );
  expect(names).toContain('IfcWallStandardCase');
  expect(names.map((name) => asWritten(name.toUpperCase()))).toEqual(names);
});

test.each(['PRODUCT', 'IFCGADGET', 'IFCWALL 2', 'Wall'])('%s stays as it is', (text) => {
  expect(asWritten(text)).toBe(text);
});
