import { expect, test } from 'vitest';
import { diff } from '../../../model/index.ts';
import { AS1, assemblyOf, reexported, resolver, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { IfcRecords } from '../../support/ifc-records.ts';

/** The lists of a difference that are not empty, by name. */
async function between(a, b, options?) {
  const { uri } = folderWith({
    'a.stp': a,
    'b.stp': b,
    'x.stp': model({ anchors: '<x>=#1;<y>=#2;', data: '#1=X();#2=Y();' }),
  });
  const { same, products, anchors, other, header } = await diff(
    resolver(),
    uri('a.stp'),
    uri('b.stp'),
    options,
  );
  const lists = [
    ...Object.entries(products).map(([how, list]) => [how, list.map(({ name }) => name)]),
    ...Object.entries(anchors).map(([how, list]) => [`${how} anchors`, list]),
    ['header', header],
  ];
  return {
    same,
    ...(other && { other }),
    ...Object.fromEntries(lists.filter(([, list]) => list.length > 0)),
  };
}

test('numbering, order, spacing, spelling and the time stamp make no difference', async () => {
  const respelled = reexported(AS1)
    .replaceAll('0.E+000', '-0.0')
    .replaceAll('(5.,', '( 50.E-1 ,')
    .replaceAll(',1.)', ',1)')
    .replace("'bolt'", "'\\X\\62olt'");
  expect(await between(AS1, respelled)).toEqual({ same: true });
});

const [bolt, nut] = [{ title: 'bolt' }, { title: 'nut' }];
const BASE = assemblyOf([bolt, nut]);

test.each([
  ['a changed part', assemblyOf([bolt, { ...nut, size: 2 }]), { changed: ['nut'] }],
  ['a moved part', assemblyOf([{ ...bolt, at: 5 }, nut]), { moved: ['bolt'] }],
  ['an added part', assemblyOf([bolt, nut, { title: 'rod' }]), { added: ['rod'], changed: ['top'] }],
  ['a removed part', assemblyOf([bolt]), { removed: ['nut'], changed: ['top'] }],
  [
    'a colour',
    assemblyOf([bolt, nut], "#7000=STYLED_ITEM('',(#7001),#108);#7001=COLOUR('red');"),
    { changed: ['bolt'] },
  ],
  ['a stray instance', assemblyOf([bolt, nut], '#7000=NOTE();'), { other: true }],
  ['another schema', BASE.replace("(('S'))", "(('T'))"), { header: ['schema'] }],
  ['a damaged statement', assemblyOf([bolt, nut], '#7000=NOTE(;'), {}],
])('%s', async (_, changed, expected) => {
  expect(await between(BASE, changed)).toEqual({ same: false, ...expected });
});

test('one coordinate of AS1 is put down to its part alone', async () => {
  expect(await between(AS1, WITH_OTHER_BOLT)).toEqual({
    same: false,
    changed: ['bolt'],
  });
});

test('who exported a file is noted, but makes no difference', async () => {
  expect(await between(BASE, BASE.replace("'t','2026-01-01T00:00:00Z',('')", "'u','',('ann')"))).toEqual({
    same: true,
    header: ['name', 'author'],
  });
});

test('anchors are added, removed, retargeted or changed, and renumbering them is none of those', async () => {
  const before = model({
    anchors: "<kept>=#1;<gone>=#1;<swapped>=#1;<edited>=#3;<tagged>=${s:'draft'};<far>=<x.stp#x>;",
    data: '#1=P(1);#2=P(2);#3=Q(3);',
  });
  const after = model({
    anchors: "<kept>=#9;<new>=#9;<swapped>=#8;<edited>=#7;<tagged>=${s:'released'};<far>=<x.stp#y>;",
    data: '#7=Q(4);#8=P(2);#9=P(1);',
  });
  expect(await between(before, after)).toEqual({
    same: false,
    other: true,
    'added anchors': ['new'],
    'removed anchors': ['gone'],
    'retargeted anchors': ['swapped', 'far'],
    'changed anchors': ['edited', 'tagged'],
  });
});

test.each([{ shallow: true }, {}])(
  'a link that is not followed counts by its address (%j)',
  async (options) => {
    const using = (id, address) => model({ references: `#${id}=<${address}>;`, data: `#5=A(#${id});` });
    expect((await between(using(1, 'none.stp#x'), using(2, 'none.stp#x'), options)).same).toBe(true);
    expect((await between(using(1, 'none.stp#x'), using(1, 'none.stp#y'), options)).same).toBe(false);
  },
);

const id = (letter) => `0${letter.repeat(21)}`;
const building = ({ x = 0, height = 3, rating = 'A', storey = '#1', set = 'P', extra = '' }) =>
  model({
    data: `#1=IFCBUILDINGSTOREY('${id('S')}',$,'Ground',$,$,$);#2=IFCBUILDINGSTOREY('${id('U')}',$,'Upper',$,$,$);
#3=IFCWALL('${id('W')}',$,'Wall',$,$,#4,#6);#4=IFCLOCALPLACEMENT($,#5);#5=IFCCARTESIANPOINT((${x}.,0.));#6=IFCSOLID(${height}.);
#7=IFCRELCONTAINEDINSPATIALSTRUCTURE('${id('C')}',$,$,$,(#3),${storey});#8=IFCRELDEFINESBYPROPERTIES('${id('D')}',$,$,$,(#3),#9);
#9=IFCPROPERTYSET('${id(set)}',$,'Common',$,(#10));#10=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('${rating}'),$);${extra}`,
  }).replace("(('S'))", "(('IFC4'))");

test.each([
  [{ x: 1 }, { moved: [id('W')] }],
  [{ storey: '#2' }, { moved: [id('W')] }],
  [{ height: 4 }, { changed: [id('W')] }],
  [{ rating: 'B' }, { changed: [id('W')] }],
  [{ extra: `#20=IFCDOOR('${id('N')}',$,'Door',$,$,$);` }, { added: [id('N')] }],
])('an IFC model with %j', async (change, expected) => {
  expect(await between(building({}), building(change))).toEqual({ same: false, ...expected });
});

test('a window has moved if its opening has, and is only carried along by its wall', async () => {
  const placed = (wallAt, openingAt) => {
    const ifc = new IfcRecords();
    ifc.project();
    let placement = '$';
    const [wall, opening, window] = Object.entries({
      WALL: wallAt,
      OPENINGELEMENT: openingAt,
      WINDOW: 0,
    }).map(([type, x]) => {
      placement = ifc.placement([x, 0, 0], placement);
      return ifc.object(`IFC${type}`, type, [ifc.box([1, 1, 1])], { placement });
    });
    ifc.rooted('IFCRELVOIDSELEMENT', '', `${wall},${opening}`);
    ifc.rooted('IFCRELFILLSELEMENT', '', `${opening},${window}`);
    return ifc.uri();
  };
  const moves = async (...places) =>
    (await diff(resolver(), placed(0, 0), placed(...places))).products.moved
      .map(({ title, distance }) => `${title} ${distance}`)
      .sort();
  expect([await moves(0, 2), await moves(3, 0)]).toEqual([
    ['OPENINGELEMENT 2000', 'WINDOW 2000'],
    ['WALL 3000'],
  ]);
});
