/** A stub gets its real product, or the part, the file and the cause are named. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import {
  defaultSource,
  diff,
  expose,
  flatten,
  inspect,
  pack,
  population,
  Resolver,
} from '../../../model/index.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { stepExport } from '../../support/designs.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { citing, frameWith, PIN, stubbed, WEDGE, withInstances } from '../../support/stubs.ts';
import { zip } from '../../support/zip.ts';

// A stub passes its category on, so a part that had its own would end up with two.
const [wedge, pin] = [WEDGE, PIN].map((part) => stepExport(part).replace(/.*PRODUCT_CATEGORY.*/, ''));
const CATIA = 'V5_CFV2\0\0\0';
const PDF = '%PDF-1.7\n';

/** The model at `uri` has the same parts in the same places as the frame exported in one file. */
async function expectFrame(uri, parts = [WEDGE], reader = resolver) {
  const whole = folderWith({ 'whole.stp': stepExport(frameWith(...parts)) }).uri('whole.stp');
  const { complete, products, partsList } = await diff(reader(), whole, uri);
  expect({ complete, partsList, ...products }).toEqual({
    complete: true,
    partsList: [],
    added: [],
    removed: [],
    renamed: [],
    moved: [],
    changed: [],
  });
}

const diagnosticsOf = async (files) => {
  const { complete, diagnostics } = await population(resolver(), folderWith(files).uri('m.stp'));
  expect(complete).toBe(diagnostics.every(({ severity }) => severity === 'warning'));
  return diagnostics.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
};

async function packed(uri, options?) {
  const { chunks, ...rest } = await pack(resolver(), uri, options);
  return { ...rest, uri: folderWith({ 'kit.zip': await collect(chunks()) }).uri('kit.zip') };
}

describe('a part that is found', async () => {
  test.each([
    ['wedge.STP', 'wedge.STP', wedge],
    ['wedge.stp.gz', 'wedge.stp.gz', gzipSync(wedge)],
    ['wedge.stpZ', 'wedge.stpZ', await zip({ 'inner.stp': wedge })],
    ['wedge', 'wedge', wedge],
    ['wedge.CATPart', 'wedge.CATPart', wedge],
    ['C:\\job\\PARTS\\WEDGE.stp', 'Parts/Wedge.Stp', wedge],
    ['file:///C:/job/my%20wedge.stp', 'my wedge.stp', wedge],
    ['..\\elsewhere\\wedge.stp', 'wedge.stp', wedge],
    ['Tr\u00e4ger/K\u00d6RPER.stp', 'Tra\u0308ger/Ko\u0308rper.stp', wedge],
    ['Ko\u0308rper.stp', 'K\u00f6rper.stp', wedge],
    ['50% #1.stp', '50% #1.stp', wedge],
  ])('as %s in %s is placed, also from a ZIP and after pack', async (name, path, bytes) => {
    const files = { 'm.stp': stubbed({ wedge: name }), [path]: bytes };
    const { uri } = folderWith({ ...files, 'kit.zip': await zip(files) });
    for (const root of [uri('m.stp'), uri('kit.zip'), (await packed(uri('m.stp'))).uri])
      await expectFrame(root);
  });

  test('on a host that lists no folders is tried in the usual spellings', async () => {
    const { uri } = folderWith({
      'm.stp': stubbed({ wedge: 'K\u00f6rper.stp', pin: 'PIN.STP' }),
      'Ko\u0308rper.stp': wedge,
      'pin.stp': pin,
    });
    await expectFrame(
      uri('m.stp'),
      [WEDGE, PIN],
      () => new Resolver({ source: { open: defaultSource().open } }),
    );
  });

  test.each([
    ['in the name', stubbed({ wedge: 'C:\\job\\Part1.stp', pin: 'C:\\job\\right\\Part1.stp' })],
    [
      'in the source',
      citing(
        citing(stepExport(frameWith({ title: 'wedge' }, { title: 'pin' })), 'wedge', 'Part1.stp'),
        'pin',
        'Part1.stp',
        { folder: 'C:\\job\\right\\' },
      ),
    ],
  ])('by the longest end of a path %s is not taken for its namesake', async (_, text) => {
    const files = { 'm.stp': text, 'Part1.stp': wedge };
    await expectFrame(folderWith({ ...files, 'right/Part1.stp': pin }).uri('m.stp'), [WEDGE, PIN]);
  });

  test('beside its native file is taken from the STEP file', async () => {
    const text = citing(stubbed({ wedge: 'wedge.CATPart' }), 'wedge', 'wedge.stp');
    expect(await diagnosticsOf({ 'm.stp': text, 'wedge.stp': wedge })).toEqual([]);
  });

  test('through a document for each occurrence leaves none of them behind', async () => {
    const text = citing(stubbed({ wedge: 'wedge.stp' }), 'wedge', 'wedge.stp');
    const { uri } = folderWith({ 'm.stp': text, 'wedge.stp': wedge });
    expect(String(await flattened(uri('m.stp')))).not.toContain('DOCUMENT');
  });

  test('in the first of two STEP files has a warning about the second', async () => {
    const text = citing(stubbed({ wedge: 'wedge.stp' }), 'wedge', 'pin.stp');
    expect(await diagnosticsOf({ 'm.stp': text, 'wedge.stp': wedge, 'pin.stp': pin })).toEqual([
      expect.stringMatching(
        /^warning not-followed: wedge has its shape from wedge.stp, so pin.stp is not read/,
      ),
    ]);
  });

  test('through a managed document is placed', async () => {
    const text = withInstances(
      stepExport(frameWith({ title: 'wedge' })),
      'wedge',
      ({ definition }) => `@1=DOCUMENT('','',$,$);@2=APPLIED_DOCUMENT_REFERENCE(@1,'',(${definition}));
@3=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,@1,@4);@4=PRODUCT_DEFINITION_FORMATION('','',@5);@5=PRODUCT('d','d','',());
@6=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',@4,$,(@7));@7=DOCUMENT_FILE('wedge.stp','',$,$,'',$);`,
    );
    const { uri } = folderWith({ 'm.stp': text, 'wedge.stp': wedge });
    expect(String(await flattened(uri('m.stp')))).toContain('MANIFOLD_SOLID_BREP');
  });

  test.each([
    ['AUTOMOTIVE_DESIGN', 'CONFIG_CONTROL_DESIGN', 'AUTOMOTIVE_DESIGN'],
    [
      'config_control_design',
      'AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 0 1 1 1 }',
      'AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 0 1 1 1 }',
    ],
    [
      'CONFIG_CONTROL_DESIGN',
      'AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_MIM_LF',
      'AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_MIM_LF',
    ],
    [
      'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF',
      'AP242',
      'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF',
    ],
    ['AP214IS', 'AP203', 'AP214IS'],
  ])('in an assembly of %s may be of %s', async (outer, inner, common) => {
    const { uri } = folderWith({
      'm.stp': stubbed({ wedge: 'wedge.stp' }).replace('AUTOMOTIVE_DESIGN', outer),
      'wedge.stp': wedge.replace('AUTOMOTIVE_DESIGN', inner),
    });
    expect(String(await flattened(uri('m.stp')))).toContain(`FILE_SCHEMA(('${common}'));`);
  });
});

describe('a part that cannot be followed', async () => {
  const twoRoots = stepExport(frameWith({ ...WEDGE, title: 'left' }, PIN)).replace(
    /NEXT_ASSEMBLY_USAGE_OCCURRENCE/g,
    'NOTE',
  );
  const cases = [
    ['wedge.CATPart', CATIA, 'not-followed', 'This is a CATIA file'],
    ['wedge.SLDPRT', undefined, 'not-followed', 'its name says that it is not STEP'],
    ['wedge.prt.12', '#UGC:2 PART', 'not-followed', 'This is a Creo file'],
    ['wedge.jt', 'Version 9.5 JT', 'not-followed', 'This is JT'],
    ['wedge.stp', 'solid wedge\n', 'not-followed', 'This is STL'],
    ['wedge.3dxml', await zip({ 'a.txt': '', 'b.3dxml': '<Model_3dxml/>' }), 'not-followed', 'This is 3DXML'],
    ['wedge.stp', undefined, 'no-file', 'There is no file'],
    ['wedge.stp', 'version https://git-lfs.github.com/spec/v1\n', 'lfs-pointer', 'Git LFS pointer'],
    ['wedge.stp', wedge.slice(0, 2000), 'truncated', 'cut off'],
    ['wedge.stp', model({ data: "#1=PRDCT('wedge');" }), 'short-names', 'short entity names'],
    ['wedge.stp', model({ data: '#1=POINT();' }), 'not-followed', 'holds no product'],
    ['wedge.stp', twoRoots, 'not-followed', 'holds several products'],
  ];
  test.each(cases.map(([name, bytes, code, cause]) => ({ name, bytes, code, cause })))(
    'in $name is named with its cause: $cause',
    async ({ name, bytes, code, cause }) => {
      const files = { 'm.stp': stubbed({ wedge: name }), ...(bytes && { [name]: bytes }) };
      expect(await diagnosticsOf(files)).toEqual([
        expect.stringMatching(`^error ${code}: The shape of wedge is in ${name}.*${cause}`),
      ]);
    },
  );

  test('stops the work on the whole model, and is named by the work on one file', async () => {
    const { uri } = folderWith({ 'm.stp': stubbed({ wedge: 'wedge.CATPart' }), 'wedge.CATPart': CATIA });
    const root = uri('m.stp');
    const said = {
      diagnostics: [{ code: 'not-followed', excerpt: expect.stringContaining('DOCUMENT_FILE') }],
    };
    await expect(flatten(resolver(), root)).rejects.toMatchObject(said);
    await expect(pack(resolver(), root)).rejects.toMatchObject(said);
    expect(await diff(resolver(), root, root)).toMatchObject({ same: false, complete: false });
    expect(await inspect(resolver(), root)).toMatchObject(said);
    expect(await expose(resolver(), root, { output: uri('face.p21') })).toMatchObject(said);
    expect((await buildScene(resolver(), root, async () => {})).diagnostics[0].code).toBe('not-followed');
    expect((await packed(root, { partial: true })).files).toContain('wedge.CATPart');
  });

  test('is not looked for under a shorter path once its own file is found', async () => {
    const files = { 'm.stp': stubbed({ wedge: 'a/wedge.stp' }), 'a/wedge.stp': '', 'wedge.stp': wedge };
    expect(await diagnosticsOf(files)).toEqual([expect.stringMatching(/^error empty/)]);
  });

  test.each([
    [
      'two paths fall on one file',
      { 'm.stp': stubbed({ wedge: 'C:\\a\\p.stp', pin: 'C:\\b\\p.stp' }), 'p.stp': wedge },
      /^error same-part-file: .*wedge.*pin/,
    ],
    [
      'two files fit a name',
      { 'm.stp': stubbed({ wedge: 'wedge.stp' }), 'Wedge.stp': wedge, 'WEDGE.stp': pin },
      /^error refused: .*has both/,
    ],
    ["a part has its assembly's name", { 'm.stp': stubbed({ wedge: 'C:\\sub\\m.stp' }) }, /^error no-file/],
    [
      'its file has a product that nothing places',
      { 'm.stp': stubbed({ pin: 'p.stp' }), 'p.stp': twoRoots },
      /^error unplaced-product: Besides pin, the file holds .*left/,
    ],
  ])('is an error if %s', async (_, files, expected) => {
    expect(await diagnosticsOf(files)).toEqual([expect.stringMatching(expected)]);
  });

  test('after pack has renamed its file is refused by pack', async () => {
    const { uri } = folderWith({
      'm.stp': stubbed({ wedge: 'p.stp', pin: 'P.stp' }),
      'p.stp': wedge,
      'P.stp': pin,
    });
    await expectFrame(uri('m.stp'), [WEDGE, PIN]);
    await expect(pack(resolver(), uri('m.stp'))).rejects.toThrow('packed as P-2.stp');
  });
});

describe('a document', () => {
  const whole = stepExport(frameWith(WEDGE));

  test.each([
    ['wedge', 'drawing.pdf'],
    ['wedge', 'wedge.CATPart'],
    ['frame', 'frame.CATProduct'],
    ['frame', 'm.stp'],
  ])('of the whole product %s, such as %s, is no missing part', async (title, name) => {
    expect(await diagnosticsOf({ 'm.stp': citing(whole, title, name, { definesShape: true }) })).toEqual([]);
  });

  test('that is another STEP file does not add its bodies to a part that has its own', async () => {
    const files = { 'm.stp': citing(whole, 'wedge', 'old.stp'), 'old.stp': pin };
    expect(await diagnosticsOf(files)).toEqual([
      expect.stringMatching(/^warning not-followed: wedge has geometry/),
    ]);
    expect(String(await flattened(folderWith(files).uri('m.stp')))).not.toContain("'pin'");
  });

  test('of a part without a shape is a warning, unless it is said to define the shape', async () => {
    const of = (options) =>
      diagnosticsOf({ 'm.stp': stubbed({ glue: 'sheet.pdf' }, options), 'sheet.pdf': PDF });
    expect(await of({})).toEqual([
      expect.stringMatching(/^warning not-followed: glue has no shape.*sheet.pdf/),
    ]);
    expect(await of({ definesShape: true })).toEqual([
      expect.stringMatching(/^error not-followed: .*a PDF document/),
    ]);
  });

  test("is packed if it is in the model's folder, and is named if it is not", async () => {
    const text = citing(citing(whole, 'wedge', 'docs\\drawing.pdf'), 'frame', '../private.pdf');
    const { uri } = folderWith({ 'a/m.stp': text, 'a/docs/drawing.pdf': PDF, 'private.pdf': PDF });
    expect(await packed(uri('a/m.stp'))).toMatchObject({
      files: ['ISO-10303.p21', 'docs/drawing.pdf', 'm.stp'],
      diagnostics: [{ code: 'not-packed', message: expect.stringContaining('private.pdf') }],
    });
  });
});

describe('the root of a ZIP', () => {
  const opened = async (members) =>
    resolver().open(folderWith({ 'kit.zip': await zip(members) }).uri('kit.zip'));

  test('is the model that no other names, in whatever folder', async () => {
    const { uri } = await opened({
      'kit/parts/wedge.stp': wedge,
      '__MACOSX/kit/._m.stp': wedge,
      'kit/.DS_Store': '\0\0\0\x01Bud1',
      'kit/m.stp': stubbed({ wedge: 'parts/wedge.stp' }),
      'kit/face.p21': model({ anchors: '<frame>=<m.stp#1>;' }),
    });
    expect(uri).toMatch(/kit\.zip!\/kit\/face\.p21$/);
  });

  test('is not guessed among several, and only those are named', async () => {
    const members = { 'wedge.stp': wedge, 'm.stp': stubbed({ wedge: 'wedge.stp' }), 'pin.stp': pin };
    await expect(opened(members)).rejects.toThrow('several models (m.stp, pin.stp)');
  });

  test('finds parts whose names are in the given encoding, and asks for one otherwise', async () => {
    const made = await zip(
      { 'm.stp': stubbed({ wedge: '支架.stp', pin: '模.stp' }), 'AAAA.stp': wedge, 'BB.stp': pin },
      false,
    );
    // The second name is also valid UTF-8. The headers lose the flag that says that names are Unicode.
    const bytes = made
      .toString('latin1')
      .replaceAll('AAAA.stp', '\xd6\xa7\xbc\xdc.stp')
      .replaceAll('BB.stp', '\xc4\xa3.stp')
      .replace(new RegExp(`(${'PK\x03\x04'}.{3}|${'PK\x01\x02'}.{5})${'\b'}`, 'gs'), '$1\0');
    const uri = folderWith({ 'kit.zip': Buffer.from(bytes, 'latin1') }).uri('kit.zip');
    await expectFrame(uri, [WEDGE, PIN], () => resolver({ encoding: 'gbk' }));
    await expect(resolver().open(uri)).rejects.toThrow('name its encoding with --encoding');
  });
});
