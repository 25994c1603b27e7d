/** A split building whose storeys have walls of distinct sizes, with one type, one material and properties. */
import { withPopulation } from '../../../model/p21/header.ts';
import { writeHeaderEntity } from '../../../model/p21/write.ts';
import { joinedEntity } from '../../../model/resolve/joined-lists.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { LIBRARY } from '../../../model/summary/lone-fragment.ts';
import { real, Sheet, type Sink } from './sheet.ts';

export interface BuildingPlan {
  storeys: number;
  /** The walls of each storey. The default makes a fragment of about 18 kB. */
  walls?: number;
}

const SCHEMA = 'IFC4';
const WALLS = 22;
/** In millimetres. */
const STOREY_HEIGHT = 3000;

const globalId = (name: string): string => `0${name}`.padEnd(22, '_');

/** The anchor of a storey, counted from 0. */
export function storeyAnchor(storey: number): string {
  return globalId(`storey${storey}`);
}

/** A storey as a BIM tool would save it. Each `revision` after 0 makes its first wall a centimetre longer. */
export function storeyFile(storey: number, revision: number, walls = WALLS): string {
  const sheet = new Sheet();
  addLibrary(sheet);
  const ids = new Map(sheet.anchors);
  addStorey(sheet, (anchor) => ids.get(anchor) as string, { storey, revision, walls });
  return sheet.plain(`storey-${storey}`, SCHEMA);
}

/** Writes the fragments, and then the master. */
export function writeBuilding({ storeys, walls = WALLS }: BuildingPlan, sink: Sink): void {
  const [master, files] = [new Sheet(), [] as string[]];
  const pieces: { address: string; number: number }[][] = [[], [], []];
  function keep(file: string, sheet: Sheet): void {
    files.push(file);
    sink(file, sheet.fragment(file, SCHEMA));
    for (const [anchor] of sheet.anchors)
      if (!anchor.includes('.')) master.anchors.push([anchor, `<${file}#${anchor}>`]);
  }
  for (let storey = 0; storey < storeys; storey++) {
    const [sheet, address] = [new Sheet(), `storey-${storey}.ifc`];
    const lists = addStorey(sheet, (anchor) => sheet.use(`${LIBRARY}#${anchor}`), {
      storey,
      revision: 0,
      walls,
    });
    for (const [at, id] of lists.entries()) pieces[at]?.push({ address, number: Number(id.slice(1)) });
    keep(address, sheet);
  }
  const library = new Sheet();
  addLibrary(library);
  keep(LIBRARY, library);
  const entities = [
    ...withPopulation(
      [],
      files.map((uri) => ({ uri, stamp: null, digest: null })),
    ),
    ...pieces.map((list) => joinedEntity(list, [...list.keys()])),
  ];
  const header = entities.map((entity) => `${writeHeaderEntity(entity)}\n`).join('');
  sink(MASTER, master.fragment('building', SCHEMA, header));
}

const [BUILDING, TYPE] = [globalId('building'), globalId('type')];
const [GROUND, CONTEXT, MATERIAL] = [
  'ifclocalplacement.only',
  'ifcgeometricrepresentationcontext.only',
  'ifcmaterial.only',
];

function addAxes(sheet: Sheet, point: number[]): string {
  return sheet.add(`IFCAXIS2PLACEMENT3D(${sheet.add(`IFCCARTESIANPOINT((${point.map(real)}))`)},$,$)`);
}

function addLibrary(sheet: Sheet): void {
  const context = sheet.add(
    `IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.0001,${addAxes(sheet, [0, 0, 0])},$)`,
    CONTEXT,
  );
  const units = ['.LENGTHUNIT.,.MILLI.,.METRE.', '.PLANEANGLEUNIT.,$,.RADIAN.'].map((unit) =>
    sheet.add(`IFCSIUNIT(*,${unit})`),
  );
  const project = sheet.add(
    `IFCPROJECT('${globalId('project')}',$,'Tower',$,$,$,$,(${context}),${sheet.add(`IFCUNITASSIGNMENT((${units}))`)})`,
    globalId('project'),
  );
  const ground = sheet.add(`IFCLOCALPLACEMENT($,${addAxes(sheet, [0, 0, 0])})`, GROUND);
  const building = sheet.add(
    `IFCBUILDING('${BUILDING}',$,'Tower',$,$,${ground},$,$,.ELEMENT.,$,$,$)`,
    BUILDING,
  );
  sheet.add(`IFCRELAGGREGATES('${globalId('site')}',$,$,$,${project},(${building}))`);
  sheet.add(`IFCWALLTYPE('${TYPE}',$,'Partition',$,$,$,$,$,$,.STANDARD.)`, TYPE);
  sheet.add("IFCMATERIAL('Brick',$,$)", MATERIAL);
}

/** `library` gives the name of one of the library's anchors. The result is the storey's pieces of lists. */
function addStorey(
  sheet: Sheet,
  library: (anchor: string) => string,
  { storey, revision, walls }: Record<'storey' | 'revision' | 'walls', number>,
): string[] {
  const elevation = storey * STOREY_HEIGHT;
  const floor = sheet.add(`IFCLOCALPLACEMENT(${library(GROUND)},${addAxes(sheet, [0, 0, elevation])})`);
  const own = sheet.add(
    `IFCBUILDINGSTOREY('${storeyAnchor(storey)}',$,'Storey-${storey}',$,$,${floor},$,$,.ELEMENT.,${real(elevation)})`,
    storeyAnchor(storey),
  );
  const members = Array.from({ length: walls }, (_, wall) => {
    const id = (kind: string): string => globalId(`${kind}${storey}x${wall}`);
    const length =
      2000 + 2000 * (((storey * walls + wall) * 0.618034) % 1) + (wall === 0 ? revision * 10 : 0);
    const profile = sheet.add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${real(length)},200.)`);
    const solid = sheet.add(
      `IFCEXTRUDEDAREASOLID(${profile},${addAxes(sheet, [0, 0, 0])},${sheet.add('IFCDIRECTION((0.,0.,1.))')},2800.)`,
    );
    const body = sheet.add(`IFCSHAPEREPRESENTATION(${library(CONTEXT)},'Body','SweptSolid',(${solid}))`);
    const place = sheet.add(
      `IFCLOCALPLACEMENT(${floor},${addAxes(sheet, [(wall % 5) * 4500, Math.floor(wall / 5) * 3000, 0])})`,
    );
    const shape = sheet.add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`);
    const element = sheet.add(
      `IFCWALL('${id('wall')}',$,'Wall ${storey}.${wall}',$,$,${place},${shape},$,$)`,
      id('wall'),
    );
    const rating = sheet.add(
      `IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F${30 * (1 + (wall % 3))}'),$)`,
    );
    const set = sheet.add(`IFCPROPERTYSET('${id('set')}',$,'Pset_WallCommon',$,(${rating}))`);
    sheet.add(`IFCRELDEFINESBYPROPERTIES('${id('defines')}',$,$,$,(${element}),${set})`);
    return element;
  });
  sheet.add(`IFCRELCONTAINEDINSPATIALSTRUCTURE('${globalId(`holds${storey}`)}',$,$,$,(${members}),${own})`);
  return [
    sheet.add(`IFCRELAGGREGATES('${globalId('storeys')}',$,$,$,${library(BUILDING)},(${own}))`),
    sheet.add(`IFCRELDEFINESBYTYPE('${globalId('typed')}',$,$,$,(${members}),${library(TYPE)})`),
    sheet.add(`IFCRELASSOCIATESMATERIAL('${globalId('made')}',$,$,$,(${members}),${library(MATERIAL)})`),
  ];
}
