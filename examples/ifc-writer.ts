/** Writes a building of extruded objects as IFC4, with materials, properties and quantities. Lengths are in millimetres. */
import { hash } from 'node:crypto';
import type { Value } from '../model/p21/value.ts';
import { writeValue } from '../model/p21/write.ts';
import type { Vector } from '../model/product/motion.ts';
import { Records } from './records.ts';

export interface Extrusion {
  /** Where the outline's origin is in the storey. */
  at: Vector;
  outline: [number, number][];
  depth: number;
  /** The outline lies in the Y and Z axes and is drawn out along X. Otherwise it lies flat and is drawn upwards. */
  isUpright?: boolean;
}

export interface Material {
  name: string;
  /** Red, green and blue, each from 0 to 1. */
  colour: Vector;
}

export interface BuildingObject {
  kind: 'Wall' | 'Slab' | 'Window' | 'Door';
  /** Its predefined type, such as `ROOF`. */
  role: string;
  name: string;
  typeName: string;
  material: Material;
  shape: Extrusion;
  /** The values of its common property set, by name. */
  properties: Record<string, string>;
  /** Its base quantities, each with its kind: lengths in millimetres, areas in m² and volumes in m³. */
  quantities: Record<string, ['LENGTH' | 'AREA' | 'VOLUME', number]>;
  /** The openings in it, each with the window or door that fills it. */
  openings?: { shape: Extrusion; filling: BuildingObject }[];
}

export interface Building {
  name: string;
  /** The name of the map, and the easting, northing and height of the origin on it, in metres. */
  map: { name: string; origin: Vector };
  storeys: { name: string; elevation: number; objects: BuildingObject[] }[];
}

const GLOBAL_ID_DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';

const reals = (numbers: Value): string => writeValue(numbers, 'record');

export function buildingFile(building: Building): string {
  return new IfcWriter().write(building);
}

class IfcWriter {
  readonly #records = new Records();
  readonly #add = this.#records.add;
  readonly #context = this.#add(
    `IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,${this.#axes([0, 0, 0])},$)`,
  );
  readonly #body = this.#add(
    `IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,${this.#context},$,.MODEL_VIEW.,$)`,
  );
  /** Each object that has been written, with its instance's name. */
  readonly #written: [BuildingObject, string][] = [];
  #rooted = 0;

  write({ name, map, storeys }: Building): string {
    const add = this.#add;
    const units = ['LENGTHUNIT.,.MILLI.,.METRE', 'AREAUNIT.,$,.SQUARE_METRE', 'VOLUMEUNIT.,$,.CUBIC_METRE'];
    const assignment = add(`IFCUNITASSIGNMENT((${units.map((unit) => add(`IFCSIUNIT(*,.${unit}.)`))}))`);
    const crs = add(`IFCPROJECTEDCRS('${map.name}',$,$,$,$,$,${add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')})`);
    add(`IFCMAPCONVERSION(${this.#context},${crs},${map.origin.map(reals)},1.,0.,0.001)`);
    const project = this.#root('PROJECT', name, `$,$,$,(${this.#context}),${assignment}`);
    const ground = this.#placement('$', [0, 0, 0]);
    const site = this.#root('SITE', 'Plot', `$,${ground},$,$,.ELEMENT.,$,$,$,$,$`);
    const base = this.#placement(ground, [0, 0, 0]);
    const house = this.#root('BUILDING', name, `$,${base},$,$,.ELEMENT.,$,$,$`);
    const levels = storeys.map((storey) => this.#storey(storey, base));
    for (const [whole, parts] of [
      [project, site],
      [site, house],
      [house, levels],
    ])
      this.#root('RELAGGREGATES', '', `${whole},(${parts})`);
    this.#addTypesAndMaterials();
    return this.#records.file(name, 'IFC4');
  }

  #storey({ name, elevation, objects }: Building['storeys'][number], base: string): string {
    const [floor, first] = [this.#placement(base, [0, 0, elevation]), this.#written.length];
    const storey = this.#root('BUILDINGSTOREY', name, `$,${floor},$,$,.ELEMENT.,${reals(elevation)}`);
    for (const object of objects) this.#object(object, floor);
    const contents = this.#written.slice(first).map(([, instance]) => instance);
    this.#root('RELCONTAINEDINSPATIALSTRUCTURE', '', `(${contents}),${storey}`);
    return storey;
  }

  #object(object: BuildingObject, floor: string): string {
    const { kind, role, name, shape, properties, quantities, openings = [] } = object;
    const rest = isFilling(object) ? `$,$,.${role}.,$,$` : `.${role}.`;
    const own = this.#root(kind.toUpperCase(), name, `${this.#placedShape(shape, floor)},${rest}`);
    this.#written.push([object, own]);
    const values = Object.entries(properties).map(([property, value]) =>
      this.#add(`IFCPROPERTYSINGLEVALUE('${property}',$,${value},$)`),
    );
    const amounts = Object.entries(quantities).map(([quantity, [measure, amount]]) =>
      this.#add(`IFCQUANTITY${measure}('${quantity}',$,$,${reals(Number(amount.toFixed(4)))},$)`),
    );
    for (const set of [
      this.#root('PROPERTYSET', `Pset_${kind}Common`, `(${values})`),
      this.#root('ELEMENTQUANTITY', `Qto_${kind}BaseQuantities`, `$,(${amounts})`),
    ])
      this.#root('RELDEFINESBYPROPERTIES', '', `(${own}),${set}`);
    for (const { shape: hole, filling } of openings) {
      const opening = this.#root('OPENINGELEMENT', 'Opening', `${this.#placedShape(hole, floor)},.OPENING.`);
      this.#root('RELVOIDSELEMENT', '', `${own},${opening}`);
      this.#root('RELFILLSELEMENT', '', `${opening},${this.#object(filling, floor)}`);
    }
    return own;
  }

  #addTypesAndMaterials(): void {
    const add = this.#add;
    const instancesOf = (group: [BuildingObject, string][]): string => `(${group.map(([, each]) => each)})`;
    for (const [name, group] of Map.groupBy(this.#written, ([{ typeName }]) => typeName)) {
      const [[object]] = group as [[BuildingObject, string]];
      const rest = `$,$,$,$,$,.${object.role}.${isFilling(object) ? ',.NOTDEFINED.,$,$' : ''}`;
      this.#root(
        'RELDEFINESBYTYPE',
        '',
        `${instancesOf(group)},${this.#root(`${object.kind.toUpperCase()}TYPE`, name, rest)}`,
      );
    }
    for (const [{ name, colour }, group] of Map.groupBy(this.#written, ([{ material }]) => material)) {
      const shading = add(`IFCSURFACESTYLESHADING(${add(`IFCCOLOURRGB($,${colour.map(reals)})`)},0.)`);
      const item = add(`IFCSTYLEDITEM($,(${add(`IFCSURFACESTYLE('${name}',.BOTH.,(${shading}))`)}),$)`);
      const material = add(`IFCMATERIAL('${name}',$,$)`);
      const look = add(`IFCSTYLEDREPRESENTATION(${this.#context},'Style','Material',(${item}))`);
      add(`IFCMATERIALDEFINITIONREPRESENTATION($,$,(${look}),${material})`);
      this.#root('RELASSOCIATESMATERIAL', '', `${instancesOf(group)},${material}`);
    }
  }

  /** The attributes of an element from its object type to its tag. */
  #placedShape({ at, outline, depth, isUpright }: Extrusion, floor: string): string {
    const add = this.#add;
    const corners = outline.map((corner) => add(`IFCCARTESIANPOINT(${reals(corner)})`));
    const profile = add(
      `IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,${add(`IFCPOLYLINE((${corners},${corners[0]}))`)})`,
    );
    const direction = (towards: Vector): string => add(`IFCDIRECTION(${reals(towards)})`);
    const position = this.#axes(
      [0, 0, 0],
      isUpright ? `${direction([1, 0, 0])},${direction([0, 1, 0])}` : '$,$',
    );
    const solid = add(`IFCEXTRUDEDAREASOLID(${profile},${position},${direction([0, 0, 1])},${reals(depth)})`);
    const body = add(`IFCSHAPEREPRESENTATION(${this.#body},'Body','SweptSolid',(${solid}))`);
    return `$,${this.#placement(floor, at)},${add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`)},$`;
  }

  #placement(within: string, at: Vector): string {
    return this.#add(`IFCLOCALPLACEMENT(${within},${this.#axes(at)})`);
  }

  #axes(at: Vector, directions = '$,$'): string {
    return this.#add(`IFCAXIS2PLACEMENT3D(${this.#add(`IFCCARTESIANPOINT(${reals(at)})`)},${directions})`);
  }

  /** Adds an instance that has a GlobalId, which is the same each time. `rest` are its attributes after the description. */
  #root(type: string, name: string, rest: string): string {
    const bytes = hash('sha256', `${++this.#rooted} ${type} ${name}`, 'buffer').subarray(0, 22);
    const id = [...bytes].map((byte, at) => GLOBAL_ID_DIGITS[byte % (at === 0 ? 4 : 64)]).join('');
    return this.#add(`IFC${type}('${id}',$,${name ? `'${name}'` : '$'},$,${rest})`);
  }
}

function isFilling({ kind }: BuildingObject): boolean {
  return kind === 'Window' || kind === 'Door';
}
