/** Revisions in which the obvious reading is wrong: names that change hands, new units, several changes at once. */
import { describe, expect, test } from 'vitest';
import { expose } from '../../../model/index.ts';
import { labelPrint } from '../../../model/operations/expose/fingerprints.ts';
import { edited, globalId, house, ifcExport, machine, PRECISION, stepExport } from '../../support/designs.ts';
import { filesIn, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { differenceOf, splitOf, titlesIn } from '../../support/revisions.ts';

const detail = (what, before, after) => ({ what, before, after });
const step = (...edits) => stepExport(edited(machine, ...edits));
const ifc = (...edits) => ifcExport(edited(house, ...edits));
const withData = (text, data) => text.replace(/ENDSEC;\nEND-ISO/, (end) => `${data}\n${end}`);
const idsOf = (text, start) => [...text.matchAll(new RegExp(`(#\\d+)=${start}`, 'g'))].map(([, id]) => id);
const detailsOf = async (before, after) =>
  (await differenceOf(before, after)).products.changed.flatMap(({ details }) => details);

describe('a placement that is not a local one', () => {
  const placed = (data) =>
    withData(
      ifc().replace(/('north',\$,\$,)#\d+/, '$1#900'),
      `${data}#910=IFCPOLYLINE((#911,#912));#911=IFCCARTESIANPOINT((0.,0.));#912=IFCCARTESIANPOINT((9000.,0.));`,
    );
  const along = (distance) =>
    placed(`#900=IFCLINEARPLACEMENT($,#901,$);#901=IFCAXIS2PLACEMENTLINEAR(#902,$,$);
#902=IFCPOINTBYDISTANCEEXPRESSION(${distance},3.,$,$,#910);`);
  const onGrid = (offset) =>
    placed(`#900=IFCGRIDPLACEMENT(#901,$);#901=IFCVIRTUALGRIDINTERSECTION((#902,#903),(${offset},0.));
#902=IFCGRIDAXIS('A',#910,.T.);#903=IFCGRIDAXIS('1',#910,.F.);`);

  test('has moved by its distance along an alignment', async () => {
    const { products } = await differenceOf(along('IFCLENGTHMEASURE(350.)'), along('IFCLENGTHMEASURE(400.)'));
    expect(products).toMatchObject({
      moved: [{ title: 'north', distance: 50, details: [detail('distance along', 350, 400)] }],
      changed: [],
    });
  });

  test.each([
    [along('IFCPARAMETERVALUE(0.25)'), along('IFCPARAMETERVALUE(0.5)'), { before: 0.25, after: 0.5 }],
    [onGrid('0.'), onGrid('70.'), { before: [0, 0], after: [70, 0] }],
  ])('shows its values where the distance cannot be told (%#)', async (before, after, values) => {
    expect(await detailsOf(before, after)).toMatchObject([
      { what: 'its placement, and perhaps where it is' },
      values,
    ]);
  });
});

describe('one change does not hide another', () => {
  test('a new label beside a removed occurrence', async () => {
    const labelled = (label) => (design) => Object.assign(design.uses[0], { label });
    expect(
      await detailsOf(
        step(labelled('R1')),
        step(labelled('R9'), ({ uses }) => uses.pop()),
      ),
    ).toEqual([
      detail('label of machine.frame_r1', 'R1', 'R9'),
      detail(expect.stringMatching(/^occurrence machine.solid/), 'SOLID', null),
    ]);
  });

  test('a unit beside a new value', async () => {
    const dense = (density, exponent) => {
      const text = step();
      const [[part], [metre], [context]] = [
        "PRODUCT_DEFINITION\\('design",
        '\\(LENGTH_UNIT',
        '\\(GEOMETRIC_REP',
      ].map((start) => idsOf(text, start));
      return withData(
        text,
        `#9000=PROPERTY_DEFINITION_REPRESENTATION(#9001,#9002);#9001=PROPERTY_DEFINITION('','',${part});
#9002=REPRESENTATION('density',(#9003),${context});#9003=MEASURE_REPRESENTATION_ITEM('',POSITIVE_RATIO_MEASURE(${density}.),#9004);
#9004=DERIVED_UNIT((#9005));#9005=DERIVED_UNIT_ELEMENT(${metre},${exponent}.);`,
      );
    };
    expect(await detailsOf(dense(7850, 3), dense(7400, -3))).toEqual([
      detail('density', 7850, 7400),
      detail('DERIVED_UNIT_ELEMENT, exponent', 3, -3),
    ]);
  });

  test('what there is no room for is counted', async () => {
    const noted = (word) => {
      const text = step();
      const [part] = idsOf(text, "PRODUCT_DEFINITION\\('design");
      const notes = Array.from(
        { length: 15 },
        (_, at) => `#${9000 + at}=PROPERTY_DEFINITION('note ${at}','${word} ${at}',${part});`,
      );
      return withData(text, notes.join(''));
    };
    const details = await detailsOf(noted('old'), noted('new'));
    expect(details.slice(12)).toEqual([detail('and more differences', 0, 3)]);
    for (const { before, after } of details.slice(0, 12)) expect(after).toBe(before.replace('old', 'new'));
  });
});

describe('names that pass to other parts', () => {
  const titled =
    (frame, arm) =>
    ({ parts }) => {
      [parts.frame.title, parts.arm.title] = [frame, arm];
    };
  const renames = ({ products }) =>
    Object.fromEntries(products.renamed.map(({ name, title }) => [name, title]));

  test.each([
    ['arm', 'frame'],
    ['plate', 'frame'],
  ])('geometry and place win when frame and arm become %s and %s', async (frame, arm) => {
    const difference = await differenceOf(step(), step(titled(frame, arm)));
    expect([Object.keys(titlesIn(difference)), renames(difference)]).toEqual([['renamed'], { frame, arm }]);
  });

  test('if the parts have moved too, neither inherits a name', async () => {
    const loose = ({ uses, parts }) => uses.splice(1, 1, { part: parts.arm, at: [0, 0, 50] });
    const moved = ({ uses }) => {
      [uses[0].at, uses[1].at] = [
        [1, 1, 1],
        [2, 2, 2],
      ];
    };
    const { products, diagnostics } = await differenceOf(
      step(loose),
      step(loose, titled('arm', 'frame'), moved),
    );
    expect(products.added.map(({ name }) => name).sort()).toEqual(['arm-2', 'frame-2']);
    expect(diagnostics.map(({ code }) => code)).toEqual(['uncertain-identity', 'uncertain-identity']);
  });

  test('a part that is edited into the shape of another keeps its name', async () => {
    const difference = await differenceOf(
      step(),
      step(({ parts }) => Object.assign(parts.frame, { size: parts.arm.size })),
    );
    expect(titlesIn(difference)).toEqual({ changed: ['frame'] });
  });
});

test('two bodies that swap names are renamed, and nothing else', async () => {
  const bodies = (first, second) => {
    const text = step();
    const [frame, arm] = idsOf(text, 'MANIFOLD_SOLID_BREP');
    return text
      .replace(`${frame}=MANIFOLD_SOLID_BREP(''`, `${frame}=MANIFOLD_SOLID_BREP('${first}'`)
      .replace(`${arm}=MANIFOLD_SOLID_BREP(''`, `${arm}=MANIFOLD_SOLID_BREP('${second}'`)
      .replace(`,${arm}),`, '),')
      .replace(`,${frame}),`, `,${frame},${arm}),`);
  };
  const details = await detailsOf(bodies('a', 'b'), bodies('b', 'a'));
  expect(details.map(({ before, after }) => `${before}${after}`).sort()).toEqual(['ab', 'ba']);
});

test('representations that change places in their list are paired by name', async () => {
  const shaped = (order, length) => {
    const text = ifc();
    const [context] = idsOf(text, 'IFCGEOMETRICREPRESENTATIONCONTEXT');
    return withData(
      text.replace(/(IFCPRODUCTDEFINITIONSHAPE\(\$,\$,\()(#\d+)/, `$1${order}`),
      `#900=IFCSHAPEREPRESENTATION(${context},'Axis','Curve2D',(#901));#901=IFCPOLYLINE((#902,#903));
#902=IFCCARTESIANPOINT((0.,0.));#903=IFCCARTESIANPOINT((${length}.,0.));`,
    );
  };
  expect(await detailsOf(shaped('$2,#900', 10), shaped('#900,$2', 20))).toMatchObject([
    { what: expect.stringContaining('the order of IFCPRODUCTDEFINITIONSHAPE') },
    detail('IFCCARTESIANPOINT, Coordinates', [10, 0], [20, 0]),
  ]);
});

test('equal approvals keep their places, however the export orders their dates', async () => {
  const approved = (order, isReversed = false) => {
    const text = stepExport(machine().parts.arm);
    const items = idsOf(text, 'PRODUCT(_DEFINITION(_FORMATION)?)?\\(');
    const approvals = order.map(
      (
        dated,
        at,
      ) => `#90${at}0=APPROVAL_DATE_TIME(#8001,#91${dated}0);#90${at}1=APPROVAL_PERSON_ORGANIZATION(#8002,#91${at}0,#8003);
#91${at}0=APPROVAL(#8000,'');#91${at}1=CC_DESIGN_APPROVAL(#91${at}0,(${items[at]}));`,
    );
    const shared =
      "#8000=APPROVAL_STATUS('approved');#8001=CALENDAR_DATE(2020,1,1);#8002=ORGANIZATION($,'o',$);#8003=APPROVAL_ROLE('');";
    const instances = (shared + approvals.join('')).split(/(?<=;)/);
    return withData(text, (isReversed ? instances.reverse() : instances).join(''));
  };
  const { changesBy } = await splitOf(approved([0, 1, 2]));
  for (const order of [
    [0, 1, 2],
    [2, 0, 1],
    [1, 0, 2],
  ])
    for (const isReversed of [false, true]) expect(await changesBy(approved(order, isReversed))).toEqual([]);
});

test("Creo's dates, with years from 1900, and its count of contexts are no change", async () => {
  const creo = (minute, context, day = 8) => {
    const text = stepExport(machine().parts.arm)
      .replace(/(FILE_NAME\('[^']*',)'[^']*'/, `$1'2021-04-08T09:${minute}:36'`)
      .replace(/(?<!_)REPRESENTATION_CONTEXT\('[^']*'/, `REPRESENTATION_CONTEXT('ID${context}'`);
    expect(text).toContain(`'ID${context}'`);
    return withData(
      text,
      `#901=CALENDAR_DATE(121,${day},4);#902=COORDINATED_UNIVERSAL_TIME_OFFSET(8,0,.AHEAD.);
#903=LOCAL_TIME(9,${minute},3.6E1,#902);#904=DATE_AND_TIME(#901,#903);#905=DATE_TIME_ROLE('creation_date');
#906=CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(#904,#905,(${idsOf(text, 'PRODUCT_DEFINITION\\(')}));`,
    );
  };
  expect((await differenceOf(creo(31, 7), creo(35, 8))).same).toBe(true);
  expect(await (await splitOf(creo(31, 7))).changesBy(creo(35, 8))).toEqual([]);
  expect((await differenceOf(creo(31, 7, 1), creo(31, 7, 2))).same).toBe(false);
});

describe('names of geometric items', () => {
  const named = (name) => step().replaceAll("AXIS2_PLACEMENT_3D(''", `AXIS2_PLACEMENT_3D('${name}'`);

  test.each([
    ['placement', true],
    ['NONE', true],
    ['Origin', true],
    ['mounting point', false],
  ])("'%s' is noise: %s", async (name, isNoise) => {
    expect((await differenceOf(named(name), step())).same).toBe(isNoise);
    expect((await (await splitOf(named(name))).changesBy(step())).length === 0).toBe(isNoise);
  });

  test("an anchor that was named after a filler follows the part's origin", async () => {
    const { uri, write } = folderWith({ 'a.stp': named('placement') });
    const run = async () => (await expose(resolver(), uri('a.stp'), { output: uri('face.stp') })).text;
    const print = labelPrint('AXIS2_PLACEMENT_3D of frame placement');
    const earlier = (await run())
      .replace(/<frame_wcs>(=[^;]*;)/, '$&\n<frame.placement>$1')
      .replace('!FINGERPRINT', `!FINGERPRINT('frame.placement',('${print}'));\n$&`);
    write({ 'face.stp': earlier, 'a.stp': stepExport(machine(), { seed: 3 }) });
    const text = await run();
    const targetOf = (name) => text.split(`<${name}>=`)[1]?.match(/^[^;{]*/)[0];
    expect(targetOf('frame.placement')).toMatch(/\d/);
    expect(targetOf('frame.placement')).toBe(targetOf('frame_wcs'));
  });

  test('a filler gets no anchor', async () => {
    const { uri } = folderWith({ 'a.stp': named('placement') });
    const { text } = await expose(resolver(), uri('a.stp'), { output: uri('face.stp') });
    expect([text.includes('<frame_wcs>'), text.includes('.placement>')]).toEqual([true, false]);
  });
});

describe('for a reviewer', () => {
  test('an IFC model in other units differs in those alone', async () => {
    const difference = await differenceOf(ifcExport(house(), { unit: 1000 }), ifc());
    expect([difference.same, titlesIn(difference)]).toEqual([false, {}]);
    expect(difference.others).toMatchObject([
      { type: 'IFCUNITASSIGNMENT', details: [detail('unit of length', 'metre', 'millimetre')] },
    ]);
  });

  test("a STEP part's new unit is named", async () => {
    const part = stepExport(machine().parts.arm);
    expect(await detailsOf(part, part.replace('.MILLI.', '.CENTI.'))).toEqual([
      detail('unit of length', 'millimetre', 'centimetre'),
      detail('size', [80, 10, 10], [800, 100, 100]),
    ]);
  });

  test('the parts list names a component, and not its nameless body', async () => {
    const resistors =
      (count) =>
      ({ uses, parts }) => {
        const part = { title: 'R_0603', uses: [{ part: parts.longPin }] };
        uses.splice(5, 1, ...Array.from({ length: count }, (_, at) => ({ part, at: [at, 0, 0] })));
      };
    const { partsList } = await differenceOf(step(resistors(2)), step(resistors(3)));
    expect(partsList).toEqual([{ name: 'r_0603', title: 'R_0603', before: 2, after: 3 }]);
  });

  test('a moved vertex is shown with its distance', async () => {
    const details = await detailsOf(
      step(),
      step(({ parts }) => Object.assign(parts.arm, { dent: -0.01 })),
    );
    expect(details).toContainEqual(detail('a vertex, by 0.01 mm', [80, 10, 10], [79.99, 10, 10]));
  });

  test('true north has its old and its new value', async () => {
    const facing = (north) =>
      withData(
        ifc().replace(/(IFCGEOMETRICREPRESENTATIONCONTEXT\(.*)\$\)/, '$1#900)'),
        `#900=IFCDIRECTION((${north}));`,
      );
    const { others } = await differenceOf(facing('0.,1.'), facing('1.,0.'));
    expect(others.flatMap(({ details }) => details)).toEqual([
      detail('IFCGEOMETRICREPRESENTATIONCONTEXT, TrueNorth', [0, 1], [1, 0]),
    ]);
  });
});

test.each([
  ['inner wall', { renamed: ['inner wall'] }],
  ['glass', { added: ['glass'], removed: ['inner'], changed: ['hall'] }],
])('a type with a new GlobalId and the same users, called %s', async (type, titles) => {
  const renewed = ifc(({ walls }) => Object.assign(walls.hall, { type }));
  expect(renewed).not.toContain(globalId('inner'));
  expect(titlesIn(await differenceOf(ifc(), renewed))).toEqual(titles);
});

test('a GlobalId that has passed to another object gets a warning', async () => {
  const wrapped = ifc(({ storeys, walls }) => storeys[0].walls.push({ ...walls.north, id: 'leaf' })).replace(
    /('north',\$,\$,#\d+,)#\d+/,
    '$1$$',
  );
  expect((await differenceOf(ifc(), wrapped)).diagnostics).toMatchObject([
    { code: 'uncertain-identity', message: expect.stringContaining(`<${globalId('leaf')}>`) },
  ]);
});

test('in a solid that has changed, digits that are far within the tolerance stay', async () => {
  const { again, output } = await splitOf(step());
  await again(
    step(({ parts }) => Object.assign(parts.arm, { dent: 1 })).replaceAll('(80.,', '(80.00000000001,'),
  );
  expect(filesIn(output)['arm.stp'].match(/\(8[01]\.\d+,|\(81\./g)).toEqual(['(81.']);
});

test("a solid that has changed takes the export's digits, and the others keep theirs", async () => {
  const { changesBy, output } = await splitOf(step());
  const noisy = stepExport(
    edited(machine, ({ parts }) => Object.assign(parts.arm, { dent: 1 })),
    { seed: 5 },
  );
  expect(await changesBy(noisy)).toEqual(['arm.stp']);
  const pointsIn = (folder) =>
    [...filesIn(folder)['arm.stp'].matchAll(/CARTESIAN_POINT\('',\((.*)\)\)/g)].map(([, point]) =>
      point.split(',').map(Number),
    );
  const [kept, fresh] = [pointsIn(output), pointsIn((await splitOf(noisy)).output)];
  const gap = (point) =>
    Math.min(...kept.map((other) => Math.hypot(...other.map((each, at) => each - point[at]))));
  expect(fresh.length).toBeGreaterThan(8);
  expect(Math.max(...fresh.map(gap))).toBeLessThan(PRECISION / 500);
});
