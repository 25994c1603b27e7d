import { describe, expect, test } from 'vitest';
import { drawnScene } from '../../support/building-scene.ts';
import { IfcRecords } from '../../support/ifc-records.ts';
import { near } from '../../support/splitting.ts';

const length = (value) => `IFCLENGTHMEASURE(${value.toFixed(10)})`;
const QUARTER = 50 * Math.PI;

/** A model in metres, with ways to add curves and things along them. */
function railway() {
  const ifc = new IfcRecords();
  ifc.project();
  const plane = (at = [0, 0], towards = [1, 0]) =>
    ifc.add(`IFCAXIS2PLACEMENT2D(${ifc.point(at)},${ifc.direction(towards)})`);
  const straight = ifc.add(
    `IFCLINE(${ifc.point([0, 0])},${ifc.add(`IFCVECTOR(${ifc.direction([1, 0])},1.)`)})`,
  );
  const segment = (parent, extent, at?, towards?) =>
    ifc.add(`IFCCURVESEGMENT(.CONTINUOUS.,${plane(at, towards)},${length(0)},${length(extent)},${parent})`);
  const composite = (...segments) => ifc.add(`IFCCOMPOSITECURVE((${segments}),.F.)`);
  // It runs 100 east and then a quarter circle of radius 100 to the right. From a height of 10, it climbs by 2%.
  const plan = composite(
    segment(straight, 100),
    segment(ifc.add(`IFCCIRCLE(${plane()},100.)`), -QUARTER, [100, 0]),
  );
  const climb = segment(straight, (100 + QUARTER) * Math.hypot(1, 0.02), [0, 10], [1, 0.02]);
  const track = ifc.add(`IFCGRADIENTCURVE((${climb}),.F.,${plan},$)`);
  /** Adds a pole that is 5 long. */
  const pole = (title, placement) =>
    ifc.object('IFCSIGNAL', title, [ifc.polyline([0, 0, 0], [0, 0, 5])], { placement });
  const along = (curve, distance, { offsets = '$,$,$', axis = '$', parent = '$', stated = '$' } = {}) => {
    const point = ifc.add(`IFCPOINTBYDISTANCEEXPRESSION(${length(distance)},${offsets},${curve})`);
    return ifc.add(
      `IFCLINEARPLACEMENT(${parent},${ifc.add(`IFCAXIS2PLACEMENTLINEAR(${point},${axis},$)`)},${stated})`,
    );
  };
  const nest = (whole, members) => ifc.rooted('IFCRELNESTS', '', `${whole},(${members})`);
  const designed = (horizontal, vertical = []) => {
    const layouts = Object.entries({ HORIZONTAL: horizontal, VERTICAL: vertical }).map(([kind, segments]) => {
      const layout = ifc.object(`IFCALIGNMENT${kind}`, '');
      const parameters = segments.map((each) => ifc.add(`IFCALIGNMENT${kind}SEGMENT($,$,${each})`));
      nest(
        layout,
        parameters.map((each) => ifc.rooted('IFCALIGNMENTSEGMENT', '', `$,$,$,${each}`)),
      );
      return layout;
    });
    nest(ifc.object('IFCALIGNMENT', 'Designed'), layouts);
  };
  const draw = async () => {
    const { objects, notes } = await drawnScene(ifc.uri());
    const points = Object.fromEntries(objects.map(({ title, points }) => [title, points]));
    return { points, notes: notes.map(({ message }) => message.replace(/ \(0n\w+\)/, '')).sort() };
  };
  return { ifc, plane, straight, segment, composite, plan, track, pole, along, designed, draw };
}

describe('an alignment', () => {
  test('is drawn as a line along its curve', async () => {
    const { ifc, plan, track, draw } = railway();
    ifc.object('IFCALIGNMENT', 'Track', { FootPrint: [plan], Axis: [track] });
    const { points, notes } = await draw();
    expect([points.Track[0], points.Track.at(-1), notes]).toEqual([
      near([0, 0, 10], 3),
      near([200, -100, 12 + 0.02 * QUARTER], 3),
      [],
    ]);
    const radii = points.Track.slice(1).map(([x, y]) => Math.hypot(x - 100, y + 100));
    expect(radii.length).toBeGreaterThan(100);
    expect(radii).toEqual(
      near(
        radii.map(() => 100),
        3,
      ),
    );
  });

  // Each is 100 long, and goes from a straight into a radius of 300. `turned` is its heading after a part of that.
  test.each([
    ['CLOTHOID', `IFCCLOTHOID(@,${Math.sqrt(30_000)})`, (t) => t ** 2 / 6],
    [
      'BLOSSCURVE',
      `IFCTHIRDORDERPOLYNOMIALSPIRAL(@,${-(1.5e8 ** 0.25)},100.,$,$)`,
      (t) => (t ** 3 - t ** 4 / 2) / 3,
    ],
    ['COSINECURVE', 'IFCCOSINESPIRAL(@,-600.,600.)', (t) => (t - Math.sin(Math.PI * t) / Math.PI) / 6],
    [
      'SINECURVE',
      `IFCSINESPIRAL(@,${-600 * Math.PI},${Math.sqrt(30_000)},$)`,
      (t) => (t ** 2 / 2 + (Math.cos(2 * Math.PI * t) - 1) / (4 * Math.PI ** 2)) / 3,
    ],
  ])('follows a %s, as it was designed and as a curve', async (type, spiral, turned) => {
    const { ifc, plane, segment, composite, designed, draw } = railway();
    designed([`${ifc.point([0, 0])},0.,0.,300.,100.,$,.${type}.`]);
    ifc.object('IFCALIGNMENT', 'Curve', {
      Axis: [composite(segment(ifc.add(spiral.replace('@', plane())), 100))],
    });
    const headings = Array.from({ length: 10_000 }, (_, at) => turned((at + 0.5) / 10_000));
    const end = [Math.cos, Math.sin, () => 0].map((part) =>
      headings.reduce((sum, each) => sum + part(each) / 100, 0),
    );
    const { points } = await draw();
    expect([points.Designed.at(-1), points.Curve.at(-1)]).toEqual([near(end, 4), near(end, 4)]);
  });

  test.each([0, 2400])('has the heights of its vertical segments, which count from %i', async (start) => {
    const { ifc, designed, draw } = railway();
    designed(
      [`${ifc.point([0, 0])},0.,0.,0.,300.,$,.LINE.`],
      [
        `${start}.,100.,10.,0.04,0.04,$,.CONSTANTGRADIENT.`,
        `${start + 100}.,100.,14.,0.04,0.,$,.PARABOLICARC.`,
        `${start + 200}.,100.,16.,0.,0.75,$,.CIRCULARARC.`,
      ],
    );
    const radius = 100 / 0.6;
    const heightAt = (x) => {
      if (x > 200) return 16 + radius - Math.sqrt(radius ** 2 - (x - 200) ** 2);
      return x > 100 ? 16 - 0.0002 * (200 - x) ** 2 : 10 + 0.04 * x;
    };
    const { Designed } = (await draw()).points;
    expect(Designed).toEqual(Designed.map(([x]) => near([x, 0, heightAt(x)], 3)));
    expect(Designed.at(-1)[0]).toBeCloseTo(300, 3);
  });

  test('that cannot be followed is named', async () => {
    const { ifc, straight, segment, composite, designed, draw } = railway();
    designed([`${ifc.point([0, 0])},0.,0.,300.,100.,1.8,.VIENNESEBEND.`]);
    ifc.object('IFCALIGNMENT', 'Torn', {
      Axis: [composite(segment(straight, 10), segment(straight, 10, [10, 5]))],
    });
    expect(await draw()).toEqual({
      points: {},
      notes: [
        'The IFCALIGNMENT "Designed" is not drawn, because Anchorage cannot follow a horizontal segment of the type VIENNESEBEND.',
        'The IFCALIGNMENT "Torn" is not drawn, because the segments of the curve do not meet, as Anchorage reads them.',
      ],
    });
  });
});

describe('an object', () => {
  test('stands at its distance along a curve', async () => {
    const { ifc, plan, track, pole, along, draw } = railway();
    const upright = ifc.direction([0, 0, 1]);
    pole('Beside', along(track, 100 + QUARTER / 2, { offsets: '3.,$,$', axis: upright }));
    pole('Leaning', along(track, 50, { parent: ifc.placement([1000, 0, 0]) }));
    pole('Relative', ifc.placement([2, 0, 0], along(plan, 100 + QUARTER)));
    const [side, height, lean] = [103 * Math.SQRT1_2, 12 + 0.01 * QUARTER, 5 / Math.hypot(1, 0.02)];
    expect(await draw()).toEqual({
      points: {
        Beside: [height, height + 5].map((z) => near([100 + side, side - 100, z], 4)),
        Leaning: [near([1050, 0, 11], 4), near([1050 - 0.02 * lean, 0, 11 + lean], 4)],
        Relative: [near([200, -102, 0], 4), near([200, -102, 5], 4)],
      },
      notes: [],
    });
  });

  test('stands where the exporter says if its curve is unknown, and is otherwise named', async () => {
    const { ifc, plan, pole, along, draw } = railway();
    const unknown = ifc.add('IFCNOVELCURVE()');
    pole('Stated', along(unknown, 5, { stated: ifc.axes([7, 8, 9]) }));
    pole('Lost', along(unknown, 5));
    pole('Beyond', along(ifc.polyline([0, 0], [10, 0]), 20));
    pole('Canted', along(ifc.add(`IFCSEGMENTEDREFERENCECURVE((),.F.,${plan},$)`), 5));
    const { points, notes } = await draw();
    expect(points).toEqual({
      Stated: [near([7, 8, 9], 4), near([7, 8, 14], 4)],
      Canted: [near([5, 0, 0], 4), near([5, 0, 5], 4)],
    });
    expect(notes).toEqual([
      'The IFCSIGNAL "Beyond" is not drawn, because it is placed at 20 along a curve that runs from 0 to 10.',
      'The IFCSIGNAL "Canted" is drawn as if its track were level, since Anchorage does not apply cant.',
      'The IFCSIGNAL "Lost" is not drawn, because Anchorage cannot follow an IFCNOVELCURVE.',
    ]);
  });

  test.each([
    ['IFC4', ''],
    ['IFC4X3', '$,'],
  ])('stands where the axes of a grid cross, in the form of %s', async (_schema, relativeTo) => {
    const { ifc, pole, draw } = railway();
    const u = ifc.add(`IFCGRIDAXIS('A',${ifc.polyline([0, 4], [9, 4])},.T.)`);
    const v = ifc.add(`IFCGRIDAXIS('1',${ifc.polyline([6, 0], [6, 9])},.F.)`);
    ifc.rooted('IFCGRID', 'Grid', `$,${ifc.placement([100, 0, 0])},$,(${u}),(${v}),$,$`);
    const crossing = ifc.add(`IFCVIRTUALGRIDINTERSECTION((${u},${v}),(0.5,0.25,1.))`);
    pole('Column', ifc.add(`IFCGRIDPLACEMENT(${relativeTo}${crossing},$)`));
    expect((await draw()).points.Column[0]).toEqual(near([106.25, 4.5, 1], 4));
  });
});
