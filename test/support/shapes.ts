/** Writes small STEP files with real solids, an instance at a time. Each method returns the name of what it wrote. */
import { fileWith } from './p21-text.ts';

const real = (number) => (Number.isInteger(number) ? `${number}.` : String(number));
const minus = (a, b) => a.map((value, at) => value - b[at]);
const cross = (a, b) =>
  [0, 1, 2].map((at) => a[(at + 1) % 3] * b[(at + 2) % 3] - a[(at + 2) % 3] * b[(at + 1) % 3]);

export class Shapes {
  #statements = [];
  origin = this.frame([0, 0, 0]);
  millimetres = this.context('.MILLI.');

  add(record) {
    return `#${this.#statements.push(record)}`;
  }

  get text() {
    const data = this.#statements.map((record, at) => `#${at + 1}=${record};`).join('\n');
    return fileWith(data).replace(/FILE_SCHEMA\(.*?;/, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));");
  }

  context(prefix) {
    const length = this.add(`(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${prefix},.METRE.))`);
    const angle = this.add('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))');
    return this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${length},${angle}))REPRESENTATION_CONTEXT('',''))`,
    );
  }

  point(at, name = '') {
    return this.add(`CARTESIAN_POINT('${name}',(${at.map(real)}))`);
  }

  direction(along) {
    return along ? this.add(`DIRECTION('',(${along.map(real)}))`) : '$';
  }

  frame(at, z?, x?) {
    return this.add(`AXIS2_PLACEMENT_3D('',${this.point(at)},${this.direction(z)},${this.direction(x)})`);
  }

  operator(at, { x, y, z, scale = 1 } = {}) {
    const [first, second, third] = [x, y, z].map((along) => this.direction(along));
    return this.add(
      `CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',${first},${second},${this.point(at)},${real(scale)},${third})`,
    );
  }

  /** A box of 2 by 3 by 4, so with a volume of 24 and an area of 52. Its first face is the bottom. */
  box(at = [0, 0, 0], isSolid = true) {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
      at.map((low, axis) => low + ((bits >> axis) & 1) * (axis + 2)),
    );
    const points = corners.map((corner) => this.point(corner));
    const faces = ['0231', '4576', '0154', '2673', '0462', '1375'].map((loop) => {
      const [a, b, c] = [...loop].map((corner) => corners[corner]);
      const plane = this.add(`PLANE('',${this.frame(a, cross(minus(b, a), minus(c, a)), minus(b, a))})`);
      const bound = this.add(
        `FACE_OUTER_BOUND('',${this.add(`POLY_LOOP('',(${[...loop].map((corner) => points[corner])}))`)},.T.)`,
      );
      return this.add(`FACE_SURFACE('',(${bound}),${plane},.T.)`);
    });
    const shell = this.add(`CLOSED_SHELL('',(${faces}))`);
    return { solid: isSolid && this.add(`FACETED_BREP('',${shell})`), shell, faces };
  }

  /** A cylinder on the Z axis, of radius 5 and height 10, whose side is one face. */
  cylinder() {
    const [bottom, top] = [0, 10].map((z) => {
      const [frame, vertex] = [
        this.frame([0, 0, z], [0, 0, 1], [3, 4, 0]),
        this.add(`VERTEX_POINT('',${this.point([3, 4, z])})`),
      ];
      return {
        frame,
        edge: this.add(`EDGE_CURVE('',${vertex},${vertex},${this.add(`CIRCLE('',${frame},5.)`)},.T.)`),
      };
    });
    const bound = ({ edge }, sense) =>
      this.add(
        `FACE_BOUND('',${this.add(`EDGE_LOOP('',(${this.add(`ORIENTED_EDGE('',*,*,${edge},${sense})`)}))`)},.T.)`,
      );
    const face = (bounds, surface, sense) =>
      this.add(`ADVANCED_FACE('',(${bounds}),${this.add(surface)},${sense})`);
    const faces = [
      face([bound(bottom, '.F.')], `PLANE('',${bottom.frame})`, '.F.'),
      face([bound(top, '.T.')], `PLANE('',${top.frame})`, '.T.'),
      face([bound(bottom, '.T.'), bound(top, '.F.')], `CYLINDRICAL_SURFACE('',${bottom.frame},5.)`, '.T.'),
    ];
    return this.add(`MANIFOLD_SOLID_BREP('',${this.add(`CLOSED_SHELL('',(${faces}))`)})`);
  }

  representation(items, context = this.millimetres) {
    return this.add(`SHAPE_REPRESENTATION('',(${[this.origin, ...items]}),${context})`);
  }

  product(name, items = [], context = this.millimetres) {
    const formation = this.add(
      `PRODUCT_DEFINITION_FORMATION('','',${this.add(`PRODUCT('${name}','${name}','',())`)})`,
    );
    const definition = this.add(`PRODUCT_DEFINITION('','',${formation},$)`);
    const [shape, representation] = [
      this.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`),
      this.representation(items, context),
    ];
    this.add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${representation})`);
    return { definition, shape, representation };
  }

  /** An occurrence. `transformation` is the record of one, or an operator's name, or nothing for no placement. */
  use(parent, child, transformation?, id = '') {
    const usage = this.add(
      `NEXT_ASSEMBLY_USAGE_OCCURRENCE('${id}','','',${parent.definition},${child.definition},$)`,
    );
    const shape = this.add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`);
    if (!transformation) return { shape };
    const relationship = this.relate(child.representation, parent.representation, transformation);
    this.add(`CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relationship},${shape})`);
    return { shape, relationship };
  }

  to(at, z?, x?) {
    return this.add(`ITEM_DEFINED_TRANSFORMATION('','',${this.origin},${this.frame(at, z, x)})`);
  }

  relate(first, second, transformation?) {
    return this.add(
      transformation
        ? `(REPRESENTATION_RELATIONSHIP('','',${first},${second})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${transformation})SHAPE_REPRESENTATION_RELATIONSHIP())`
        : `SHAPE_REPRESENTATION_RELATIONSHIP('','',${first},${second})`,
    );
  }

  mapped(representation, target) {
    return this.add(
      `MAPPED_ITEM('',${this.add(`REPRESENTATION_MAP(${this.origin},${representation})`)},${target})`,
    );
  }

  /** A surface style, for a PRESENTATION_STYLE_ASSIGNMENT. */
  look(colour, transparency?) {
    const named = this.add(`DRAUGHTING_PRE_DEFINED_COLOUR('${colour}')`);
    const style =
      transparency === undefined
        ? `SURFACE_STYLE_FILL_AREA(${this.add(`FILL_AREA_STYLE('',(${this.add(`FILL_AREA_STYLE_COLOUR('',${named})`)}))`)})`
        : `SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,${named},(${this.add(`SURFACE_STYLE_TRANSPARENT(${transparency})`)}))`;
    return this.add(`SURFACE_STYLE_USAGE(.BOTH.,${this.add(`SURFACE_SIDE_STYLE('',(${this.add(style)}))`)})`);
  }

  styles(look) {
    return `(${this.add(`PRESENTATION_STYLE_ASSIGNMENT((${look}))`)})`;
  }

  paint(item, colour, transparency?) {
    return this.add(`STYLED_ITEM('',${this.styles(this.look(colour, transparency))},${item})`);
  }
}

export function shapes(write) {
  const file = new Shapes();
  write(file);
  return file.text;
}
