import { describe, expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { editInterface } from '../../../model/p21/edit.ts';
import { level, newHeader, schemaPopulation, withPopulation } from '../../../model/p21/header.ts';
import { toPublishedForm } from '../../../model/p21/publish.ts';
import { readInterface, readStructure } from '../../../model/p21/read.ts';
import { writeFile } from '../../../model/p21/write.ts';
import { bytesOf, codes, fileWith, read } from '../../support/p21-text.ts';

const header = newHeader({ name: 'n', description: '', schemas: ['S'], stamp: new Date(0) });
const holding = (...parameters) => [{ parameters: [], instances: [{ id: '#1', type: 'A', parameters }] }];
const write = (parts) => writeFile({ header, anchors: [], references: [], data: holding(), ...parts });
const anchor = (name, item, tags = {}) => ({ name, item, tags });
const reference = (id) => ({ id, item: { uri: 'a.stp#b' }, tags: {} });

describe('writing', () => {
  test.each([
    ['2;1', {}],
    ['3;1', { data: [{ parameters: ['a', ['S']], instances: [] }] }],
    ['4;2', { anchors: [anchor('a', { ref: '#1' })] }],
    ['4;2', { references: [reference('#2')] }],
    ['4;2', { header: withPopulation(header, [{ uri: 'a.stp', stamp: null, digest: null }]) }],
    ['4;3', { references: [reference('@2')] }],
    ['4;3', { data: holding({ constant: '@PI' }) }],
  ])('takes the lowest level that fits: %s', async (expected, parts) => {
    expect(level((await read(write(parts))).interface)).toBe(expected);
  });

  test('spells values as the standard does', () => {
    expect(write({ data: holding(1, 1n, 1e-7, 1e21, "é'\\\n🔩") })).toContain(
      String.raw`#1=A(1.,1,1.E-7,1.E+21,'\X2\00E9\X0\''\\\X2\000A\X0\\X4\0001F529\X0\');`,
    );
  });

  test.each([
    { data: holding(Number.NaN) },
    { data: holding({ uri: 'a' }) },
    { data: holding({ enum: 'T.);#2=B(.F' }) },
    { data: holding({ ref: '#bolt' }) },
    { data: holding('x'.repeat(40_000)) },
    { anchors: [anchor('12', null)] },
    { anchors: [anchor('a', null), anchor('a', 1n)] },
    { anchors: [anchor('a', null, { 'b}': 1n })] },
    { references: [reference('@1')] },
  ])('refuses what has no conforming spelling (%#)', (parts) => {
    expect(() => write(parts)).toThrow(expect.objectContaining({ code: 'invalid-value' }));
  });
});

describe('editing', () => {
  const edit = async (text, change) => {
    const content = memoryContent(bytesOf(text));
    const before = await readInterface(content);
    return (await collect(editInterface(content, before, change(before)))).toString('latin1');
  };
  const crlf = (text) => text.replaceAll('\n', '\r\n');

  test('leaves every other byte as it was', async () => {
    const text = crlf(
      fileWith("#1 = a( '\xe9' ) ;", 'ANCHOR; /* kept */\n<a> = #1 ;\n  <b> = $ ; /* too */\nENDSEC;\n'),
    );
    const edited = await edit(text, ({ anchors: [a] }) => ({
      anchors: [a, anchor('b', 2n), anchor('c', null)],
    }));
    expect(edited).toBe(text.replace('<b> = $ ; /* too */', '<b>=2; /* too */\r\n<c>=$;'));
  });

  test('adds a section and raises the level, keeping the description', async () => {
    const text = fileWith('#1=A();').replace("((''),'4;3')", "( /* what */ ('\xe9'), '2;1' )");
    expect(await edit(text, () => ({ references: [reference('#2')] }))).toBe(
      text.replace('2;1', '4;2').replace('DATA;', 'REFERENCE;\n#2=<a.stp#b>;\nENDSEC;\nDATA;'),
    );
  });
});

describe("the 2013 draft's dialect", () => {
  const draft = fileWith(
    '#5_newton=UNIT(#metre,#golden,#slot);\n#1=PAIR(#5_newton,#l-bracket,@PI,#2);\n#l-bracket=PART();\n#AXIS=PART();',
    `ANCHOR;\n<part> {stage:'design'} = #l-bracket;\n<axis>=#AXIS;\n<RATIO> = #golden;\nENDSEC;
REFERENCE;\n#metre {axes:(#1)} = <si.stp#METRE>;\n#golden = 1.618;\n#slot = $;\nENDSEC;\n`,
  ).replace('ENDSEC;', "SCHEMA_POPULATION(('a.stp','2013-02-11T17:35:00','');('b.stp','',''));\nENDSEC;");

  test('is read', async () => {
    const file = await read(draft);
    expect(codes(file)).toEqual(['header', 'draft-dialect', 'dangling-reference']);
    expect(await file.instance('#l-bracket')).toMatchObject({ type: 'PART' });
    expect(schemaPopulation(file.interface)).toEqual([
      { uri: 'a.stp', stamp: '2013-02-11T17:35:00', digest: null },
      { uri: 'b.stp', stamp: null, digest: null },
    ]);
    expect((await readInterface(memoryContent(draft))).anchors.slice(0, 2)).toEqual([
      anchor('part', { ref: '#l-bracket' }, { stage: 'design' }),
      anchor('axis', { ref: '#AXIS' }),
    ]);
  });

  test('is rewritten to the published form', async () => {
    const published = writeFile(toPublishedForm(await readStructure(memoryContent(draft))));
    expect(published.slice(published.indexOf('SCHEMA_POP')).split('\n').join(' ')).toBe(
      "SCHEMA_POPULATION((('a.stp','2013-02-11T17:35:00',$),('b.stp',$,$))); ENDSEC; " +
        "ANCHOR; <part>=#7{stage:'design'}; <axis>=#8; <RATIO>=@4; <metre>=#3{axes:(#1)}; <golden>=1.618; <slot>=$; ENDSEC; " +
        'REFERENCE; #3=<si.stp#METRE>; @4=<#golden>; #5=<#slot>; ENDSEC; ' +
        'DATA; #6=UNIT(#3,@4,#5); #1=PAIR(#6,#7,@PI,#2); #7=PART(); #8=PART(); ENDSEC; END-ISO-10303-21; ',
    );
    expect(codes(await read(published))).toEqual(['dangling-reference']);
  });
});
