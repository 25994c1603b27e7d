/** A file is read whatever packed it, or the error names its format. It is never read as an empty model. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { diff, flatten, inspect, readFile, unwrap } from '../../../model/index.ts';
import { schemaName } from '../../../model/resolve/schemas.ts';
import { house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { bytesOf, cutAt, fileWith, read } from '../../support/p21-text.ts';
import { zip } from '../../support/zip.ts';

const IFC_XML = `<?xml version="1.0"?><!--${' A long licence.'.repeat(60)}--><ifcXML><IfcWall id="i2" Name="W"/></ifcXML>`;

function binaryStl() {
  const bytes = Buffer.alloc(84 + 4 * 50).fill('made by a slicer', 0, 80);
  for (const facet of [0, 1, 2, 3]) bytes.writeFloatLE(1, 84 + facet * 50 + 4 * (facet % 3));
  return bytes;
}

test.each(
  Object.entries({
    'This is ifcXML.*[.]ifc': IFC_XML,
    'This is ifcXML':
      '<x:iso_10303_28 xmlns:x="u"><uos xmlns="http://a/ifcXML/IFC2x3"><IfcWall id="i"><Name/></IfcWall></uos></x:iso_10303_28>',
    'This is ifcXML, not': gzipSync(Buffer.from(`\ufeff${IFC_XML}`, 'utf16le')),
    'This is AP242 XML.*[.]stp':
      '<n0:Uos xmlns:n0="u"><DataContainer><Part><Id id="frame"/></Part></DataContainer></n0:Uos>',
    'This is STEP XML of Part 28': '<iso_10303_28><Product id="i1"/></iso_10303_28>',
    'This is XML, but neither': '<Catalogue><Item id="1"><Price/></Item></Catalogue>',
    'This is IFC in JSON': '{"header": {"ifcxVersion": "alpha"}}',
    'This is glTF': '{"asset": {"version": "2.0"}}',
    'This is IGES': `${' '.repeat(72)}S      1\n`,
    'This is STL, not': 'solid cube\nfacet normal 0 0 1\n',
    'This is STL': binaryStl(),
    'This is a SolidWorks file': Buffer.from('1122334400000004aabbcc140006000800ff', 'hex'),
    'This is Wavefront OBJ': '# cube\nv 0 1.5 -2\n',
    'This is DXF': '  0\r\nSECTION\r\n',
    'This is Parasolid': '**ABCDEFGHIJKLMNOPQRSTUVWXYZabc',
    'This is a PDF': '%PDF-1.4',
    'This is a 7z archive.*ZIP or gzip': '7z\xbc\xaf\x27\x1c\0\x04',
    'This is a tar archive': gzipSync(`${'m.stp'.padEnd(257, '\0')}ustar`),
    'This is not a Part 21 file': 'Dear colleague,',
  }),
)('%s', async (message, bytes) => {
  const { uri } = folderWith({ 'm.ifc': bytesOf(bytes) });
  expect((await inspect(resolver(), uri('m.ifc'))).diagnostics).toMatchObject([
    { severity: 'error', code: 'not-part-21', message: expect.stringMatching(message) },
  ]);
  await expect(diff(resolver(), uri('m.ifc'), uri('m.ifc'))).rejects.toThrow(new RegExp(message));
});

test('a format is told however the bytes arrive, and inside a ZIP', async () => {
  expect((await readFile(cutAt(IFC_XML, [600, 700]))).fatal.message).toContain('ifcXML');
  const { uri } = folderWith({ 'm.ifczip': await zip({ 'plan.pdf': '%PDF-1.4', 'm.ifcxml': IFC_XML }) });
  await expect(inspect(resolver(), uri('m.ifczip'))).rejects.toThrow('It has m.ifcxml. This is ifcXML');
});

describe('a file that compress wrote', () => {
  /** `compress -b 11` made the file from this text. Its codes widen, and its table is emptied on the way. */
  const text = Array.from({ length: 2400 }, (_, at) =>
    at < 1200 ? `#${at}=A(${at % 7}.);` : `b_${at % 97}='zzz';`,
  ).join('\n');
  const stored = readFileSync(new URL('./lines.Z', import.meta.url));
  const expanded = async (bytes, limits?) =>
    String(await collect((await unwrap(memoryContent(bytes), limits)).chunks()));

  test('is expanded', async () => {
    expect(await expanded(stored)).toBe(text);
  });

  test('is refused if it is damaged or expands too far', async () => {
    await expect(expanded(Buffer.from('1f9d90ffff', 'hex'))).rejects.toMatchObject({
      code: 'damaged-archive',
    });
    await expect(expanded(Buffer.from('1f9d9f', 'hex'))).rejects.toMatchObject({ code: 'damaged-archive' });
    await expect(expanded(stored, { expansionFloorBytes: 1, expansionRatio: 2 })).rejects.toThrow(
      'expansionRatio',
    );
  });
});

describe('a Part 21 file that would be read as empty', () => {
  const step = stepExport(machine());
  const ifc = ifcExport(house());

  test.each(
    [
      ['short-names', step.replaceAll('CARTESIAN_POINT(', 'CRTPNT('), 'CRTPNT'],
      ['short-names', step.replace(/\bPRODUCT\(/g, 'PRDCT('), 'PRDCT'],
      ['edition-1-scope', fileWith('#1 = &SCOPE\n#2=B();\nENDSCOPE /#2/ A(#2);'), '&SCOPE'],
      ['wrong-schema', ifc.replace("'IFC4'", "''"), 'FILE_SCHEMA'],
      ['wrong-schema', ifc.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), 'FILE_SCHEMA'],
      ['wrong-schema', step.replace("'AUTOMOTIVE_DESIGN'", "'IFC4'"), 'FILE_SCHEMA'],
    ].map(([code, text, place]) => ({ code, text, place })),
  )('is the error $code at $place', async ({ code, text, place }) => {
    expect((await read(text)).findings).toMatchObject([
      { severity: 'error', code, excerpt: expect.stringContaining(place) },
    ]);
    await expect(flatten(resolver(), folderWith({ 'm.stp': text }).uri('m.stp'))).rejects.toThrow(
      (await read(text)).findings[0].message,
    );
  });

  test('is not suspected for names that are merely short, or for text that mentions them', async () => {
    expect(
      (await read(fileWith("#1=PLANE('CRTPNT &SCOPE');#2=LINE();#3=BLOCK();#4=XYZ();"))).findings,
    ).toEqual([]);
    for (const name of ["' ifc4x3_add2'", "'IFC2X3','VENDOR_EXTENSION'"])
      expect((await read(ifc.replace("'IFC4'", name))).findings).toEqual([]);
  });
});

test('a suffix makes another schema only where attributes have moved', () => {
  const written = ['Ifc2x3_TC1', 'IFC2X3_FINAL', 'IFC4_ADD2_TC1', 'IFC4X3_ADD2', 'IFC4_RC4'];
  expect(written.map(schemaName)).toEqual(['IFC2X3', 'IFC2X3', 'IFC4', 'IFC4X3_ADD2', 'IFC4_RC4']);
});
