/** BIM tools write a style, a direction or a property once, and use it for types and objects that have no other tie. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { merge } from '../../../model/index.ts';
import { globalId } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { differenceOf, titlesIn } from '../../support/revisions.ts';

const [RED, GREEN, BLUE] = ['#10', '#11', '#12'];
const root = (name) => `'${globalId(name)}',$,'${name}',$`;

/** Two walls, and a type of door that has one of their styles, the direction of one, and one of their properties. */
function building({ colour = RED, layers = ['walls'], fire = 'F30', sharesDirection = false } = {}) {
  const wall = (name, at, direction, style) => `
#${at}0=IFCEXTRUDEDAREASOLID(#4,$,${direction},${at}.);
#${at}1=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#${at}0));
#${at}2=IFCPRODUCTDEFINITIONSHAPE($,$,(#${at}1));
#${at}3=IFCWALL(${root(name)},$,$,#${at}2,$,$);
${style && `#${at}4=IFCSTYLEDITEM(#${at}0,(${style}),$);`}`;
  const style = (node, at, rgb) => `
${node}=IFCSURFACESTYLE($,.BOTH.,(#${at}0));
#${at}0=IFCSURFACESTYLESHADING(#${at}1,$);
#${at}1=IFCCOLOURRGB($,${rgb});`;
  const assignments = [...new Set(['walls', ...layers])].map((name, at) => {
    const members = [layers.includes(name) ? '#31' : [], name === 'walls' ? '#41' : []].flat();
    return `#9${at}=IFCPRESENTATIONLAYERASSIGNMENT('${name}',$,(${members}),$);`;
  });
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);
#4=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,5.,1.);
#5=IFCDIRECTION((0.,0.,1.));
#6=IFCDIRECTION((0.,0.,1.));
#7=IFCPROJECT(${root('house')},$,$,$,(#3),$);${style(RED, 10, '1.,0.,0.')}
${[RED, ''].includes(colour) ? '' : style(colour, 11, colour === GREEN ? '0.,1.,0.' : '0.,0.,1.')}
#20=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,0.1);
#21=IFCEXTRUDEDAREASOLID(#20,$,#5,2.);
#22=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#21));
#23=IFCREPRESENTATIONMAP(#2,#22);
#24=IFCSTYLEDITEM(#21,(${RED}),$);
#25=IFCPROPERTYSINGLEVALUE('External',$,IFCBOOLEAN(.T.),$);
#26=IFCPROPERTYSET(${root('DoorCommon')},(#25));
#27=IFCDOORTYPE(${root('door')},$,(#26),(#23),$,$,.DOOR.,.NOTDEFINED.,$,$);
${wall('north', 3, sharesDirection ? '#5' : '#6', colour)}${wall('south', 4, '#6', RED)}
#50=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('${fire}'),$);
#51=IFCPROPERTYSET(${root('WallCommon')},(#25,#50));
#52=IFCRELDEFINESBYPROPERTIES(${root('defines')},(#33),#51);
${assignments.join('\n')}
ENDSEC;
END-ISO-10303-21;
`;
}

async function merged(ours, theirs, take = {}) {
  const { path, uri } = folderWith({ base: building(), ours: building(ours), theirs: building(theirs) });
  const output = join(path, 'merged');
  const result = await merge(resolver(), uri('base'), uri('ours'), uri('theirs'), { output, take });
  return { conflicts: result.conflicts, text: result.merged ? readFileSync(output, 'latin1') : '' };
}

test.each([false, true])(
  'a new colour counts for its wall (shared direction: %s)',
  async (sharesDirection) => {
    const { products, others } = await differenceOf(
      building({ sharesDirection }),
      building({ sharesDirection, colour: GREEN }),
    );
    expect([products.changed, others]).toMatchObject([
      [{ title: 'north', details: [{ what: 'colour', before: '#ff0000', after: '#00ff00' }] }],
      [],
    ]);
  },
);

test('a new layer counts for its wall, and not for a type that uses the same direction', async () => {
  const difference = await differenceOf(
    building({ sharesDirection: true }),
    building({ sharesDirection: true, layers: ['new'] }),
  );
  expect([titlesIn(difference), difference.others]).toEqual([{ changed: ['north'] }, []]);
});

test.each([
  [{ colour: GREEN }, { colour: BLUE }, {}],
  [{ colour: '' }, { colour: BLUE }, { what: 'colour', ours: 'removed', theirs: 'changed' }],
  [{ colour: BLUE }, { colour: '' }, { what: 'colour', ours: 'changed', theirs: 'removed' }],
  [{ fire: 'F60' }, { fire: 'F90' }, { ours: 'F60', theirs: 'F90' }],
  [{ layers: ['new'] }, { layers: ['old'] }, { what: 'layer', ours: 'new', theirs: 'old' }],
  [{ layers: ['new'] }, { layers: [] }, { what: 'layer', ours: 'new', theirs: 'removed' }],
])('%j and %j conflict under the name of the wall', async (ours, theirs, conflict) => {
  const name = globalId('north');
  expect((await merged(ours, theirs)).conflicts).toMatchObject([{ name, ...conflict }]);
  for (const [side, edit] of Object.entries({ ours, theirs })) {
    const { text } = await merged(ours, theirs, { [name]: side });
    expect(await differenceOf(text, building(edit))).toMatchObject({ same: true });
  }
});

test.each([
  [{ layers: ['new'] }, { layers: ['new'] }],
  [{ layers: ['new'] }, { colour: BLUE }],
])('%j and %j merge', async (ours, theirs) => {
  const { text } = await merged(ours, theirs);
  expect(await differenceOf(text, building({ ...ours, ...theirs }))).toMatchObject({ same: true });
});

test('a removed colour conflicts with a changed one, also if its style is left in the file unused', async () => {
  const [base, theirs] = [GREEN, BLUE].map((colour) => building({ colour }));
  const ours = base.replace(/#34=.*/, '');
  const { path, uri } = folderWith({ base, ours, theirs });
  const output = join(path, 'merged');
  const run = (take) => merge(resolver(), uri('base'), uri('ours'), uri('theirs'), { output, take });
  const name = globalId('north');
  expect((await run({})).conflicts).toMatchObject([
    { name, what: 'colour', ours: 'removed', theirs: 'changed' },
  ]);
  for (const [side, text] of Object.entries({ ours, theirs })) {
    await run({ [name]: side });
    expect(titlesIn(await differenceOf(readFileSync(output, 'latin1'), text))).toEqual({});
  }
});
