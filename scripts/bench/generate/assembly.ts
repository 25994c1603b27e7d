/** A split assembly of distinct, coloured prisms. */
import { memoryContent } from '../../../model/content/content.ts';
import { analyse } from '../../../model/graph/analysis.ts';
import { withPopulation } from '../../../model/p21/header.ts';
import { writeHeaderEntity } from '../../../model/p21/write.ts';
import { assemble } from '../../../model/resolve/assemble.ts';
import { joinedEntity } from '../../../model/resolve/joined-lists.ts';
import { Resolver } from '../../../model/resolve/resolver.ts';
import { sharedEntity } from '../../../model/resolve/shared-copies.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { addPrism } from './prism.ts';
import { real, Sheet, type Sink } from './sheet.ts';

export interface AssemblyPlan {
  parts: number;
  /** How many different components an assembly has. With as many as there are parts, the model is flat. */
  fanOut: number;
  /** How often parts are placed in all, each with instances of its own. By default each is placed once. */
  occurrences?: number;
  /** The sides of each prism. The default makes a fragment of about 18 kB, and 3 makes one of 5 kB. */
  sides?: number;
}

const SCHEMA = 'AUTOMOTIVE_DESIGN';
const SIDES = 15;
/** In millimetres, the room that a part takes in its assembly. */
const PITCH = 60;
/** Every fragment has a copy of these, as it has when an export states them once. */
const SHARED_TYPES =
  /^(PRODUCT_(DEFINITION_)?CONTEXT|APPLICATION_PROTOCOL_DEFINITION|GEOMETRIC_REPRESENTATION_CONTEXT)$/;

/** The anchor of a part, counted from 0. Its fragment has the same name. */
export function partName(part: number): string {
  return `part-${String(part).padStart(6, '0')}`;
}

/** A part as a CAD system would save it. Each `revision` after 0 makes it a millimetre higher. */
export function partFile(part: number, revision: number, sides = SIDES): string {
  return partSheet(part, revision, sides).sheet.plain(partName(part), SCHEMA);
}

/** Writes the fragments, and then the master. The top assembly is called `top`. */
export async function writeAssembly(
  { parts, fanOut, occurrences = parts, sides = SIDES }: AssemblyPlan,
  sink: Sink,
): Promise<void> {
  const master = new Sheet();
  const [files, colourLists] = [[] as string[], [] as { address: string; number: number }[]];
  master.anchors.push(['shape', "<top.stp#top_pds>{geometry:'brep'}"]);

  function keep(name: string, sheet: Sheet): void {
    files.push(`${name}.stp`);
    sink(`${name}.stp`, sheet.fragment(`${name}.stp`, SCHEMA));
    for (const [at, [anchor]] of sheet.anchors.entries())
      master.anchors.push([at < 4 ? anchor : `${name}.${anchor}`, `<${name}.stp#${anchor}>`]);
  }

  /** Writes what holds `span` parts from `first` on, and gives its name and the length of the cube that it fits in. */
  function write(first: number, span: number, isTop: boolean): Component {
    if (span === 1) {
      const { sheet, colours } = partSheet(first, 0, sides);
      keep(partName(first), sheet);
      colourLists.push({ address: `${partName(first)}.stp`, number: Number(colours.slice(1)) });
      const count = Math.floor(occurrences / parts) + Number(first < occurrences % parts);
      return { name: partName(first), size: PITCH, count };
    }
    const components: Component[] = [];
    for (let start = first; start < Math.min(first + span, parts); start += span / fanOut)
      components.push(write(start, span / fanOut, false));
    const name = isTop ? 'top' : `group-${span}-${String(first / span).padStart(6, '0')}`;
    const { sheet, size } = assemblySheet(name, components);
    keep(name, sheet);
    return { name, size, count: 1 };
  }

  let span = fanOut;
  while (span < parts) span *= fanOut;
  write(0, span, true);
  const copies = files.map((address) => ({ address, rank: 1 }));
  const entities = [
    ...withPopulation(
      [],
      files.map((uri) => ({ uri, stamp: null, digest: null })),
    ),
    ...(await sharedHashes()).map((hash) => sharedEntity(hash, copies)),
    joinedEntity(colourLists, [...colourLists.keys()]),
  ];
  const header = entities.map((entity) => `${writeHeaderEntity(entity)}\n`).join('');
  sink(MASTER, master.fragment('top', SCHEMA, header));
}

interface Component {
  name: string;
  /** In millimetres, the edge of a cube that it fits in. */
  size: number;
  count: number;
}

async function sharedHashes(): Promise<string[]> {
  const content = memoryContent(partFile(0, 0));
  const resolver = new Resolver({ source: { open: async ({ href }) => ({ uri: href, content }) } });
  const { graph, hashes } = analyse((await assemble(resolver, 'file:///part.stp')).graph);
  return graph.nodesOf(SHARED_TYPES).map((node) => hashes.hex(node));
}

/** Starts a product. `finish` takes its shape's type and items, and gives the shape. */
function productSheet(name: string): {
  sheet: Sheet;
  definition: string;
  context: string;
  finish(type: string, items: string[]): string;
} {
  const sheet = new Sheet();
  const application = sheet.add("APPLICATION_CONTEXT('automotive design')");
  sheet.add(
    `APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,${application})`,
  );
  const units = [
    '(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))',
    '(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))',
    '(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())',
  ].map((unit) => sheet.add(unit));
  const precision = sheet.add(
    `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0001),${units[0]},'distance_accuracy_value','')`,
  );
  const context = sheet.add(
    `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${precision}))GLOBAL_UNIT_ASSIGNED_CONTEXT((${units}))REPRESENTATION_CONTEXT('',''))`,
  );
  const product = sheet.add(
    `PRODUCT('${name}','${name}','',(${sheet.add(`PRODUCT_CONTEXT('',${application},'mechanical')`)}))`,
  );
  const formation = sheet.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
  const stage = sheet.add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
  const definition = sheet.add(`PRODUCT_DEFINITION('design','',${formation},${stage})`, name);
  const origin = addPlacement(sheet, [0, 0, 0]);
  function finish(type: string, items: string[]): string {
    const shape = sheet.add(`${type}('',(${[origin, ...items]}),${context})`, `${name}_shape`);
    sheet.anchors.push([`${name}_wcs`, origin]);
    sheet.add(
      `SHAPE_DEFINITION_REPRESENTATION(${sheet.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`, `${name}_pds`)},${shape})`,
    );
    return shape;
  }
  return { sheet, definition, context, finish };
}

function addPlacement(sheet: Sheet, point: number[]): string {
  return sheet.add(`AXIS2_PLACEMENT_3D('',${sheet.add(`CARTESIAN_POINT('',(${point.map(real)}))`)},$,$)`);
}

function partSheet(part: number, revision: number, sides: number): { sheet: Sheet; colours: string } {
  const { sheet, context, finish } = productSheet(partName(part));
  // These three fractions never repeat together, so no two parts are alike.
  const [wide, deep, high] = [0.618034, 0.414214, 0.732051].map((step) => ((part + 1) * step) % 1) as [
    number,
    number,
    number,
  ];
  const outline = Array.from({ length: sides }, (_, at): [number, number] => [
    (8 + 17 * wide) * Math.cos((2 * Math.PI * at) / sides),
    (8 + 17 * deep) * Math.sin((2 * Math.PI * at) / sides),
  ]);
  const solid = addPrism(sheet, outline, 5 + 30 * high + revision);
  finish('ADVANCED_BREP_SHAPE_REPRESENTATION', [solid]);
  const style = [
    "FILL_AREA_STYLE_COLOUR('',#)",
    "FILL_AREA_STYLE('',(#))",
    'SURFACE_STYLE_FILL_AREA(#)',
    "SURFACE_SIDE_STYLE('',(#))",
    'SURFACE_STYLE_USAGE(.BOTH.,#)',
    'PRESENTATION_STYLE_ASSIGNMENT((#))',
  ].reduce(
    (inner, record) => sheet.add(record.replace('#', inner)),
    sheet.add(`COLOUR_RGB('',${[wide, deep, high].map((share) => real(0.2 + 0.7 * share))})`),
  );
  const styled = sheet.add(`STYLED_ITEM('',(${style}),${solid})`);
  return {
    sheet,
    colours: sheet.add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${styled}),${context})`),
  };
}

/** The occurrences fill a cube. */
function assemblySheet(name: string, components: Component[]): { sheet: Sheet; size: number } {
  const { sheet, definition, finish } = productSheet(name);
  const uses = components.flatMap((each) =>
    Array.from({ length: each.count }, (_, at) => ({ child: each.name, at })),
  );
  const [across, pitch] = [Math.ceil(Math.cbrt(uses.length)), components[0]?.size as number];
  const places = uses.map((_, at) =>
    addPlacement(
      sheet,
      [1, across, across ** 2].map((step) => (Math.floor(at / step) % across) * pitch),
    ),
  );
  const shape = finish('SHAPE_REPRESENTATION', places);
  for (const [place, { child, at }] of uses.entries()) {
    const [component, itsShape, itsOrigin] = ['', '_shape', '_wcs'].map((ending) =>
      sheet.use(`${child}.stp#${child}${ending}`),
    );
    const usage = sheet.add(
      `NEXT_ASSEMBLY_USAGE_OCCURRENCE('${place + 1}','','',${definition},${component},$)`,
      `${child}_${at + 1}`,
    );
    const motion = sheet.add(`ITEM_DEFINED_TRANSFORMATION('','',${itsOrigin},${places[place]})`);
    const relation = sheet.add(
      `(REPRESENTATION_RELATIONSHIP('','',${itsShape},${shape})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion})SHAPE_REPRESENTATION_RELATIONSHIP())`,
    );
    sheet.add(
      `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relation},${sheet.add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`,
    );
  }
  return { sheet, size: across * pitch };
}
