/**
 * Writes STEP assemblies of boxes and IFC houses from short descriptions, as a CAD system would export them.
 * With a `seed`, an export has the noise of a real one: last digits, the order of sets, running ids and stamps.
 */
import { reexported } from './exports.ts';

/** In millimetres. Both kinds of export state it as their precision. */
export const PRECISION = 1e-4;

class Exporter {
  lines = [];
  #state;
  constructor(seed = 0) {
    this.seed = seed;
    this.#state = seed * 7919 + 1;
  }
  random() {
    this.#state = (this.#state * 48271) % 2147483647;
    return this.#state / 2147483647;
  }
  add(record) {
    return `#${this.lines.push(`#${this.lines.length + 1}=${record};`)}`;
  }
  real(number) {
    return number.toFixed(12).replace(/0+$/, '');
  }
  /** `unit` is in millimetres. */
  lengths(numbers, unit = 1) {
    const noise = () => (this.seed ? (this.random() - 0.5) * PRECISION * 0.9 : 0);
    return numbers.map((number) => this.real((number + noise()) / unit));
  }
  set(members) {
    const ranked = members.map((member, at) => [this.seed ? this.random() : at, member]);
    return `(${ranked.sort(([a], [b]) => a - b).map(([, member]) => member)})`;
  }
  file(schema) {
    const text = `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('m','2026-01-01T00:00:00',(''),(''),'','CAD 1.${this.seed}','');\nFILE_SCHEMA(('${schema}'));\nENDSEC;\nDATA;\n${this.lines.join('\n')}\nENDSEC;\nEND-ISO-10303-21;\n`;
    return this.seed ? reexported(text, 1 + (this.seed % 9)) : text;
  }
}

/** The corners of each face of a box, anticlockwise from outside. A corner's bits say which of x, y and z are high. */
const FACES = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];
const cornerOf = (corner, size) => size.map((length, axis) => ((corner >> axis) & 1) * length);
const minus = (a, b) => a.map((each, at) => each - b[at]);
const cross = ([a, b, c], [d, e, f]) => [b * f - c * e, c * d - a * f, a * e - b * d];

/**
 * A part is `{title, size, colour, material, dent}`, where `dent` moves one vertex. An assembly is
 * `{title, uses: [{part, at, turned, label}]}`. A part that is the same object twice is written once.
 */
export function stepExport(top, { seed = 0, unit = 1, schema = 'AUTOMOTIVE_DESIGN' } = {}) {
  const out = new Exporter(seed);
  const add = (record) => out.add(record);
  const point = (at) => add(`CARTESIAN_POINT('',(${out.lengths(at, unit)}))`);
  const direction = (ratios) => add(`DIRECTION('',(${ratios.map((ratio) => `${Math.sign(ratio) || 0}.`)}))`);
  const axes = (at, z = [0, 0, 1], x = [1, 0, 0]) =>
    add(`AXIS2_PLACEMENT_3D('',${point(at)},${direction(z)},${direction(x)})`);
  const origin = () =>
    add(
      `AXIS2_PLACEMENT_3D('',${add("CARTESIAN_POINT('',(0.,0.,0.))")},${direction([0, 0, 1])},${direction([1, 0, 0])})`,
    );
  const application = add(`APPLICATION_CONTEXT('${schema.toLowerCase()}')`);
  add(
    `APPLICATION_PROTOCOL_DEFINITION('international standard','${schema.toLowerCase()}',2000,${application})`,
  );
  const length = add(
    `(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${{ 1: '.MILLI.', 10: '.CENTI.', 1000: '$' }[unit]},.METRE.))`,
  );
  const units = [
    length,
    add('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))'),
    add('(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())'),
  ];
  const precision = add(
    `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(${out.real(PRECISION / unit)}),${length},'distance_accuracy_value','')`,
  );
  const context = () =>
    add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${precision}))GLOBAL_UNIT_ASSIGNED_CONTEXT(${out.set(units)})REPRESENTATION_CONTEXT('',''))`,
    );
  const [productContext, designContext] = [
    add(`PRODUCT_CONTEXT('',${application},'mechanical')`),
    add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`),
  ];

  function box({ size, dent = 0 }) {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => cornerOf(corner, size));
    const vertices = corners.map(([x, y, z], at) =>
      add(`VERTEX_POINT('',${point([x + (at === 7 ? dent : 0), y, z])})`),
    );
    const edges = new Map();
    function edge(from, to) {
      const [low, high] = [Math.min(from, to), Math.max(from, to)];
      const line = () =>
        add(
          `LINE('',${point(corners[low])},${add(`VECTOR('',${direction(minus(corners[high], corners[low]))},1.)`)})`,
        );
      if (!edges.has(`${low}${high}`))
        edges.set(`${low}${high}`, add(`EDGE_CURVE('',${vertices[low]},${vertices[high]},${line()},.T.)`));
      return add(`ORIENTED_EDGE('',*,*,${edges.get(`${low}${high}`)},${from < to ? '.T.' : '.F.'})`);
    }
    const faces = FACES.map((own) => {
      const [a, b, c] = own.map((corner) => corners[corner]);
      const loop = add(`EDGE_LOOP('',(${own.map((corner, at) => edge(corner, own[(at + 1) % 4]))}))`);
      const plane = add(`PLANE('',${axes(a, cross(minus(b, a), minus(c, b)), minus(b, a))})`);
      return add(`ADVANCED_FACE('',(${add(`FACE_OUTER_BOUND('',${loop},.T.)`)}),${plane},.T.)`);
    });
    return add(`MANIFOLD_SOLID_BREP('',${add(`CLOSED_SHELL('',${out.set(faces)})`)})`);
  }

  function style(item, colour) {
    const fill = add(
      `FILL_AREA_STYLE('',(${add(`FILL_AREA_STYLE_COLOUR('',${add(`COLOUR_RGB('',${colour.map(out.real)})`)})`)}))`,
    );
    const side = add(`SURFACE_SIDE_STYLE('',(${add(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
    return add(
      `STYLED_ITEM('',(${add(`PRESENTATION_STYLE_ASSIGNMENT((${add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`)}),${item})`,
    );
  }

  const [written, styled] = [new Map(), []];
  let count = seed * 10;
  function write(thing) {
    if (written.has(thing)) return written.get(thing);
    const { title, id = title, description = '', uses = [], colour, material } = thing;
    const product = add(`PRODUCT('${id}','${title}','${description}',(${productContext}))`);
    const definition = add(
      `PRODUCT_DEFINITION('design','',${add(`PRODUCT_DEFINITION_FORMATION('','',${product})`)},${designContext})`,
    );
    const [own, solid] = [origin(), thing.size && box(thing)];
    const places = uses.map(({ at = [0, 0, 0], turned }) =>
      axes(at, undefined, turned ? [0, 1, 0] : undefined),
    );
    const items = `(${own},${out.set(solid ? [solid] : places).slice(1)}`.replace(',)', ')');
    const shape = add(`${solid ? 'ADVANCED_BREP_' : ''}SHAPE_REPRESENTATION('',${items},${context()})`);
    add(`SHAPE_DEFINITION_REPRESENTATION(${add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${shape})`);
    if (colour) styled.push(style(solid, colour));
    if (material) {
      const told = add(
        `REPRESENTATION('material name',(${add(`DESCRIPTIVE_REPRESENTATION_ITEM('${material}','')`)}),${context()})`,
      );
      add(
        `PROPERTY_DEFINITION_REPRESENTATION(${add(`PROPERTY_DEFINITION('material property','material name',${definition})`)},${told})`,
      );
    }
    for (const [at, { part, label = '' }] of uses.entries()) {
      const child = write(part);
      const usage = add(
        `NEXT_ASSEMBLY_USAGE_OCCURRENCE('${++count}','${label}','',${definition},${child.definition},$)`,
      );
      const motion = add(`ITEM_DEFINED_TRANSFORMATION('','',${child.origin},${places[at]})`);
      const relation = add(
        `(REPRESENTATION_RELATIONSHIP('','',${child.shape},${shape})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion})SHAPE_REPRESENTATION_RELATIONSHIP())`,
      );
      add(
        `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relation},${add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`,
      );
    }
    return written.set(thing, { definition, shape, origin: own, product }).get(thing);
  }
  write(top);
  add(
    `PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,${out.set([...written.values()].map(({ product }) => product))})`,
  );
  if (styled.length > 0)
    add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',${out.set(styled)},${context()})`);
  return out.file(schema);
}

/** A fresh description, for a test to change. The two pins are namesakes. */
export function machine() {
  const parts = {
    frame: { title: 'frame', size: [100, 60, 5], colour: [0.5, 0.5, 0.5], material: 'steel' },
    arm: { title: 'arm', size: [80, 10, 10], colour: [1, 0, 0] },
    bolt: { title: 'bolt', size: [4, 4, 20], material: 'brass' },
    shortPin: { title: 'SOLID', size: [2, 2, 6], colour: [0, 0, 1] },
    longPin: { title: 'SOLID', size: [2, 2, 9], colour: [0, 0, 1] },
  };
  const joint = { title: 'joint', uses: [{ part: parts.arm }, { part: parts.bolt, at: [70, 3, 10] }] };
  const uses = [
    { part: parts.frame },
    { part: joint, at: [10, 20, 5] },
    { part: parts.bolt, at: [5, 5, 5] },
    { part: parts.bolt, at: [90, 5, 5] },
    { part: parts.shortPin, at: [30, 50, 5] },
    { part: parts.longPin, at: [60, 50, 5] },
  ];
  return { title: 'machine', uses, parts, joint };
}

export const globalId = (name) => `0${name}`.padEnd(22, '_');

/**
 * A house is `{storeys: [{id, name, elevation, walls: [{id, name, at, size, type, material, colour, properties}]}]}`.
 * With `renewIds`, every GlobalId is new.
 */
export function ifcExport({ storeys }, { seed = 0, unit = 1, renewIds = false } = {}) {
  const out = new Exporter(seed);
  const add = (record) => out.add(record);
  const person = add(
    `IFCPERSONANDORGANIZATION(${add("IFCPERSON($,'user',$,$,$,$,$,$)")},${add("IFCORGANIZATION($,'office',$,$,$)")},$)`,
  );
  const tool = add(`IFCAPPLICATION(${add("IFCORGANIZATION($,'maker',$,$,$)")},'1.${seed}','CAD','cad')`);
  const history = add(`IFCOWNERHISTORY(${person},${tool},$,.NOCHANGE.,$,$,$,${1_700_000_000 + seed})`);
  const root = (id, name) =>
    `'${globalId(renewIds ? `${seed}x${id}` : id)}',${history},${name ? `'${name}'` : '$'},$`;
  const passing = (id, name?) => root(seed ? `${seed}r${id}` : `r${id}`, name);
  const axes = (at) =>
    add(`IFCAXIS2PLACEMENT3D(${add(`IFCCARTESIANPOINT((${out.lengths(at, unit)}))`)},$,$)`);
  const placed = (parent, at = [0, 0, 0]) => add(`IFCLOCALPLACEMENT(${parent},${axes(at)})`);
  const model = add(
    `IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,${out.real(PRECISION / unit)},${axes([0, 0, 0])},$)`,
  );
  const units = [
    add(`IFCSIUNIT(*,.LENGTHUNIT.,${unit === 1 ? '.MILLI.' : '$'},.METRE.)`),
    add('IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)'),
  ];
  const project = add(
    `IFCPROJECT(${root('project', 'House')},$,$,$,(${model}),${add(`IFCUNITASSIGNMENT(${out.set(units)})`)})`,
  );
  const ground = placed('$');
  const building = add(`IFCBUILDING(${root('building', 'Building')},$,${ground},$,$,.ELEMENT.,$,$,$)`);
  add(`IFCRELAGGREGATES(${passing('project')},${project},(${building}))`);

  const written = [];
  function wall(description, floor) {
    const { id, name = id, at, size, colour, properties = {} } = description;
    const [width, depth, height] = out.lengths(size, unit);
    const profile = add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${width},${depth})`);
    const solid = add(`IFCEXTRUDEDAREASOLID(${profile},$,${add('IFCDIRECTION((0.,0.,1.))')},${height})`);
    const body = add(`IFCSHAPEREPRESENTATION(${model},'Body','SweptSolid',(${solid}))`);
    const node = add(
      `IFCWALL(${root(id, name)},$,${placed(floor, at)},${add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`)},$,$)`,
    );
    if (colour) {
      const shading = add(`IFCSURFACESTYLESHADING(${add(`IFCCOLOURRGB($,${colour.map(out.real)})`)},$)`);
      add(`IFCSTYLEDITEM(${solid},(${add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
    }
    const values = Object.entries(properties).map(([key, value]) =>
      add(`IFCPROPERTYSINGLEVALUE('${key}',$,IFCLABEL('${value}'),$)`),
    );
    if (values.length > 0)
      add(
        `IFCRELDEFINESBYPROPERTIES(${passing(`d${id}`)},(${node}),${add(`IFCPROPERTYSET(${passing(`p${id}`, 'Common')},${out.set(values)})`)})`,
      );
    written.push({ ...description, node });
    return node;
  }
  const floors = storeys.map(({ id, name = id, elevation, walls }) => {
    const floor = placed(ground, [0, 0, elevation]);
    const storey = add(
      `IFCBUILDINGSTOREY(${root(id, name)},$,${floor},$,$,.ELEMENT.,${out.lengths([elevation], unit)})`,
    );
    const held = out.set(walls.map((each) => wall(each, floor)));
    if (walls.length > 0) add(`IFCRELCONTAINEDINSPATIALSTRUCTURE(${passing(id)},${held},${storey})`);
    return storey;
  });
  add(`IFCRELAGGREGATES(${passing('building')},${building},${out.set(floors)})`);
  const groups = (key) =>
    [...Map.groupBy(written, (each) => each[key])].flatMap(([name, walls]) =>
      name ? [[name, out.set(walls.map(({ node }) => node))]] : [],
    );
  for (const [name, walls] of groups('type'))
    add(
      `IFCRELDEFINESBYTYPE(${passing(name)},${walls},${add(`IFCWALLTYPE(${root(name, name)},$,$,$,$,$,.STANDARD.)`)})`,
    );
  for (const [name, walls] of groups('material'))
    add(`IFCRELASSOCIATESMATERIAL(${passing(name)},${walls},${add(`IFCMATERIAL('${name}',$,$)`)})`);
  return out.file('IFC4');
}

/** A fresh description, for a test to change. */
export function house() {
  const wall = (id, at, length) => ({
    id,
    at,
    size: [length, 200, 2800],
    type: 'outer',
    material: 'brick',
    properties: { Fire: 'F30', Finish: 'plaster' },
  });
  const walls = {
    north: { ...wall('north', [0, 3000, 0], 6000), colour: [1, 0, 0] },
    south: wall('south', [0, -3000, 0], 6000),
    hall: { ...wall('hall', [500, 0, 0], 2000), type: 'inner', material: 'timber' },
    gable: wall('gable', [0, 3000, 0], 5000),
  };
  const storeys = [
    { id: 'ground', elevation: 0, walls: [walls.north, walls.south, walls.hall] },
    { id: 'upper', elevation: 3000, walls: [walls.gable] },
  ];
  return { storeys, walls };
}

/** The description that `make` gives, after the changes. */
export function edited(make, ...changes) {
  const design = make();
  for (const change of changes) change(design);
  return design;
}
