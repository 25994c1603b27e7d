/** Small IFC models, written record by record, for tests of what is drawn. Lengths are in the project's unit. */
import { folderWith } from './folder.ts';
import { fileWith } from './p21-text.ts';

const real = (value) => (Number.isInteger(value) ? `${value}.` : value.toFixed(12));
const listed = (numbers) => `(${numbers.map(real)})`;

export class IfcRecords {
  records = [];

  add(record) {
    const name = `#${this.records.length + 1}`;
    this.records.push(`${name}=${record};`);
    return name;
  }

  /** Adds a record that starts with a GlobalId and a name. */
  rooted(type, title, rest, id = `'${`0n${this.records.length}`.padEnd(22, '_')}'`) {
    return this.add(`${type}(${id},$,'${title}',$,${rest})`);
  }

  point = (at) => this.add(`IFCCARTESIANPOINT(${listed(at)})`);
  direction = (ratios) => this.add(`IFCDIRECTION(${listed(ratios)})`);
  axes = (at = [0, 0, 0]) => this.add(`IFCAXIS2PLACEMENT3D(${this.point(at)},$,$)`);
  placement = (at, parent = '$') => this.add(`IFCLOCALPLACEMENT(${parent},${this.axes(at)})`);
  polyline = (...points) => this.add(`IFCPOLYLINE((${points.map(this.point)}))`);
  aggregate = (whole, ...parts) => this.rooted('IFCRELAGGREGATES', '', `${whole},(${parts})`);
  contain = (place, ...elements) =>
    this.rooted('IFCRELCONTAINEDINSPATIALSTRUCTURE', '', `(${elements}),${place}`);

  /** Shapes that are added afterwards are in this project's context. */
  project(title = 'Project', prefix = '$') {
    this.context = this.add(`IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,${this.axes()},$)`);
    const units = this.add(`IFCUNITASSIGNMENT((${this.add(`IFCSIUNIT(*,.LENGTHUNIT.,${prefix},.METRE.)`)}))`);
    return this.rooted('IFCPROJECT', title, `$,$,$,(${this.context}),${units}`);
  }

  /** A box whose least corner is `at`. */
  box([width, depth, height], at = [0, 0, 0]) {
    const profile = this.add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${real(width)},${real(depth)})`);
    const centre = this.axes([at[0] + width / 2, at[1] + depth / 2, at[2]]);
    return this.add(
      `IFCEXTRUDEDAREASOLID(${profile},${centre},${this.direction([0, 0, 1])},${real(height)})`,
    );
  }

  representation(items, identifier = 'Body') {
    return this.add(`IFCSHAPEREPRESENTATION(${this.context},'${identifier}',$,(${items}))`);
  }

  /** `shape` lists the items of its body, or gives them by the identifiers of several representations. */
  object(type, title, shape?, { placement = '$', id = undefined } = {}) {
    const representations = Object.entries(Array.isArray(shape) ? { Body: shape } : (shape ?? {})).map(
      ([identifier, items]) => this.representation(items, identifier),
    );
    const definition = shape ? this.add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${representations}))`) : '$';
    return this.rooted(type, title, `$,${placement},${definition},$,$`, id);
  }

  opening(host, item) {
    this.rooted('IFCRELVOIDSELEMENT', '', `${host},${this.object('IFCOPENINGELEMENT', 'Hole', [item])}`);
  }

  /** Gives a function that makes a copy of the items at a place. */
  map(items) {
    const map = this.add(`IFCREPRESENTATIONMAP(${this.axes()},${this.representation(items)})`);
    return (at) =>
      this.add(
        `IFCMAPPEDITEM(${map},${this.add(`IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,${this.point(at)},$,$)`)})`,
      );
  }

  /** Writes the model, and gives its address. */
  uri(schema = 'IFC4X3_ADD2') {
    const text = fileWith(this.records.join('\n')).replace(
      /FILE_SCHEMA\(.*?;/,
      `FILE_SCHEMA(('${schema}'));`,
    );
    return folderWith({ 'm.ifc': text }).uri('m.ifc');
  }
}
