/** Writes simple solids with named coordinate systems, as a tool maker's CAD system would export them. */
import { writeValue } from '../model/p21/write.ts';
import { cross, plus, unit, type Vector } from '../model/product/motion.ts';
import { Records } from './records.ts';

export interface Prism {
  name: string;
  /** Of the regular polygon that is its base, at z = 0. */
  corners: number;
  radius: number;
  height: number;
  inInches?: boolean;
  /** Red, green and blue, each from 0 to 1. */
  colour?: Vector;
  /** Without this, its number is its name, and it has no revision and no material. */
  catalogue?: Record<'number' | 'revision' | 'material', string>;
  placements: Record<string, [origin: Vector, z: Vector, x: Vector]>;
}

export function prismFile(prism: Prism): string {
  const { name, corners, radius, height, inInches, colour, catalogue, placements } = prism;
  const { number = name, revision = '', material } = catalogue ?? {};
  const records = new Records();
  const { add } = records;
  const triple = (type: string, numbers: Vector): string =>
    add(`${type}('',${writeValue(numbers, 'record')})`);
  const placement = (title: string, [origin, z, x]: [Vector, Vector, Vector]): string =>
    add(
      `AXIS2_PLACEMENT_3D('${title}',${triple('CARTESIAN_POINT', origin)},${triple('DIRECTION', z)},${triple('DIRECTION', x)})`,
    );

  const [low, high] = [0, height].map((z) =>
    Array.from({ length: corners }, (_, at): Vector => {
      const angle = (2 * Math.PI * (at + 0.5)) / corners;
      return [radius * Math.cos(angle), radius * Math.sin(angle), z];
    }),
  ) as [Vector[], Vector[]];
  const points = new Map([...low, ...high].map((point) => [point, triple('CARTESIAN_POINT', point)]));
  const sides = low.map(
    (point, at) => [point, low[(at + 1) % corners], high[(at + 1) % corners], high[at]] as Vector[],
  );
  const faces = [low.toReversed(), high, ...sides].map((loop) => {
    const [a, b, c] = loop as [Vector, Vector, Vector];
    const [u, v] = [unit(plus(b, a, -1)), plus(c, a, -1)];
    const bound = add(
      `FACE_OUTER_BOUND('',${add(`POLY_LOOP('',(${loop.map((point) => points.get(point))}))`)},.T.)`,
    );
    return add(
      `FACE_SURFACE('',(${bound}),${add(`PLANE('',${placement('', [a, unit(cross(u, v)), u])})`)},.T.)`,
    );
  });

  let length = add('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))');
  if (inInches) {
    const inch = add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),${length})`);
    length = add(`(CONVERSION_BASED_UNIT('INCH',${inch})LENGTH_UNIT()NAMED_UNIT(*))`);
  }
  const units = [length, add('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))')];
  const context = add(
    `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${units}))REPRESENTATION_CONTEXT('','3D'))`,
  );
  const solid = add(`FACETED_BREP('',${add(`CLOSED_SHELL('',(${faces}))`)})`);
  const shape = add(
    `FACETED_BREP_SHAPE_REPRESENTATION('',(${placement('', [
      [0, 0, 0],
      [0, 0, 1],
      [1, 0, 0],
    ])},${solid}),${context})`,
  );
  const named = Object.entries(placements).map(([title, frame]) => placement(title, frame));
  if (named.length > 0) {
    const systems = add(
      `CONSTRUCTIVE_GEOMETRY_REPRESENTATION('supplemental geometry',(${named}),${context})`,
    );
    add(`CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('supplemental geometry','',${shape},${systems})`);
  }

  const application = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
  const product = add(
    `PRODUCT('${number}','${name}','',(${add(`PRODUCT_CONTEXT('',${application},'mechanical')`)}))`,
  );
  const stage = add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
  const definition = add(
    `PRODUCT_DEFINITION('design','',${add(`PRODUCT_DEFINITION_FORMATION('${revision}','',${product})`)},${stage})`,
  );
  add(`SHAPE_DEFINITION_REPRESENTATION(${add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${shape})`);
  if (material) add(`MATERIAL_DESIGNATION('${material}',(${definition}))`);
  if (colour) paint(records, solid, context, colour);
  return records.file(name, 'AUTOMOTIVE_DESIGN');
}

function paint({ add }: Records, solid: string, context: string, colour: Vector): void {
  const rgb = add(`COLOUR_RGB('',${writeValue(colour, 'record').slice(1, -1)})`);
  const fill = add(`FILL_AREA_STYLE('',(${add(`FILL_AREA_STYLE_COLOUR('',${rgb})`)}))`);
  const side = add(`SURFACE_SIDE_STYLE('',(${add(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
  const style = add(`PRESENTATION_STYLE_ASSIGNMENT((${add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
  const item = add(`STYLED_ITEM('color',(${style}),${solid})`);
  add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${item}),${context})`);
}
