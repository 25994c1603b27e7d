/** A house of two storeys under a gabled roof. Lengths are in millimetres, and X runs along the ridge. */
import type { Vector } from '../model/product/motion.ts';
import type { Building, BuildingObject, Extrusion, Material } from './ifc-writer.ts';

const [LENGTH, WIDTH, STOREY, SLAB, WALL] = [9600, 6600, 2900, 200, 300];
const [RIDGE, EAVES, ROOF] = [2200, 400, 220];
/** The height of a wall, from its floor to the slab above. */
const CLEAR = STOREY - SLAB;

const BRICK: Material = { name: 'Rendered brick', colour: [0.93, 0.89, 0.8] };
const CONCRETE: Material = { name: 'Concrete C30/37', colour: [0.68, 0.69, 0.7] };
const TILES: Material = { name: 'Clay tiles', colour: [0.72, 0.33, 0.24] };
const GLASS: Material = { name: 'Triple glazing', colour: [0.45, 0.68, 0.82] };
const OAK: Material = { name: 'Oak', colour: [0.55, 0.37, 0.2] };

/** A window or a door, by its distance from the start of its wall. */
type Opening = [kind: 'Window' | 'Door', along: number];

const FILLINGS = {
  Window: { width: 1400, height: 1300, sill: 900, material: GLASS, uValue: '0.8' },
  Door: { width: 1100, height: 2200, sill: 0, material: OAK, uValue: '1.1' },
};

const flag = (is: boolean): string => `IFCBOOLEAN(.${is ? 'T' : 'F'}.)`;

function box(at: Vector, [x, y, depth]: Vector): Extrusion {
  return {
    at,
    outline: [
      [0, 0],
      [x, 0],
      [x, y],
      [0, y],
    ],
    depth,
  };
}

function wallProperties(isExternal: boolean): BuildingObject['properties'] {
  return {
    IsExternal: flag(isExternal),
    LoadBearing: flag(true),
    FireRating: `IFCLABEL('${isExternal ? 'REI 90' : 'REI 60'}')`,
    ...(isExternal && { ThermalTransmittance: 'IFCTHERMALTRANSMITTANCEMEASURE(0.21)' }),
  };
}

/** A wall starts at the corner `[x, y]`, and runs along one axis. */
function wall(
  name: string,
  [x, y]: [number, number],
  axis: 'x' | 'y',
  openings: Opening[],
  isExternal = true,
): BuildingObject {
  const length = axis === 'x' ? LENGTH : WIDTH - 2 * WALL;
  const inWall = ([along, inset, z]: Vector, [width, thickness, height]: Vector): Extrusion =>
    axis === 'x'
      ? box([x + along, y + inset, z], [width, thickness, height])
      : box([x + inset, y + along, z], [thickness, width, height]);
  const open = openings.reduce((sum, [kind]) => sum + FILLINGS[kind].width * FILLINGS[kind].height, 0);
  const area = (length * CLEAR - open) / 1e6;
  return {
    kind: 'Wall',
    role: 'SOLIDWALL',
    name,
    typeName: isExternal ? 'Outer wall 300' : 'Inner wall 300',
    material: BRICK,
    shape: inWall([0, 0, 0], [length, WALL, CLEAR]),
    properties: wallProperties(isExternal),
    quantities: {
      Length: ['LENGTH', length],
      Width: ['LENGTH', WALL],
      Height: ['LENGTH', CLEAR],
      NetSideArea: ['AREA', area],
      NetVolume: ['VOLUME', (area * WALL) / 1e3],
    },
    openings: openings.map(([kind, along], at) => {
      const { width, height, sill, material, uValue } = FILLINGS[kind];
      return {
        shape: inWall([along, -WALL, sill], [width, 3 * WALL, height]),
        filling: {
          kind,
          role: kind.toUpperCase(),
          name: `${kind} ${at + 1}, ${name.toLowerCase()}`,
          typeName: `${kind} ${width} x ${height}`,
          material,
          shape: inWall([along, 120, sill], [width, 60, height]),
          properties: {
            IsExternal: flag(isExternal),
            ThermalTransmittance: `IFCTHERMALTRANSMITTANCEMEASURE(${uValue})`,
          },
          quantities: {
            Width: ['LENGTH', width],
            Height: ['LENGTH', height],
            Area: ['AREA', (width * height) / 1e6],
          },
        },
      };
    }),
  };
}

function slab(name: string, role: string, z: number): BuildingObject {
  return {
    kind: 'Slab',
    role,
    name,
    typeName: role === 'BASESLAB' ? 'Ground slab 200' : 'Floor slab 200',
    material: CONCRETE,
    shape: box([0, 0, z], [LENGTH, WIDTH, SLAB]),
    properties: { LoadBearing: flag(true), FireRating: "IFCLABEL('REI 90')" },
    quantities: {
      Width: ['LENGTH', SLAB],
      NetArea: ['AREA', (LENGTH * WIDTH) / 1e6],
      NetVolume: ['VOLUME', (LENGTH * WIDTH * SLAB) / 1e9],
    },
  };
}

function gable(name: string, x: number): BuildingObject {
  return {
    kind: 'Wall',
    role: 'SOLIDWALL',
    name,
    typeName: 'Outer wall 300',
    material: BRICK,
    shape: {
      at: [x, 0, STOREY],
      outline: [
        [0, 0],
        [WIDTH, 0],
        [WIDTH / 2, RIDGE],
      ],
      depth: WALL,
      isUpright: true,
    },
    properties: wallProperties(true),
    quantities: { Width: ['LENGTH', WALL], NetVolume: ['VOLUME', (WIDTH * RIDGE * WALL) / 2e9] },
  };
}

/** `side` is -1 for the slope that falls to the south, and 1 for the other. */
function roof(name: string, side: number): BuildingObject {
  const [run, depth] = [WIDTH / 2 + EAVES, LENGTH + 2 * EAVES];
  const fall = (run * RIDGE) / (WIDTH / 2);
  const outline: Extrusion['outline'] = [
    [0, 0],
    [side * run, -fall],
    [side * run, ROOF - fall],
    [0, ROOF],
  ];
  return {
    kind: 'Slab',
    role: 'ROOF',
    name,
    typeName: 'Tiled roof',
    material: TILES,
    shape: { at: [-EAVES, WIDTH / 2, STOREY + RIDGE], outline, depth, isUpright: true },
    properties: { IsExternal: flag(true), ThermalTransmittance: 'IFCTHERMALTRANSMITTANCEMEASURE(0.14)' },
    quantities: {
      NetArea: ['AREA', (Math.hypot(run, fall) * depth) / 1e6],
      NetVolume: ['VOLUME', (run * ROOF * depth) / 1e9],
    },
  };
}

/** `middle` is the opening in the middle of the south wall. */
function walls(storey: string, middle: Opening): BuildingObject[] {
  const [west, east]: [Opening, Opening] = [
    ['Window', 1100],
    ['Window', 7100],
  ];
  return [
    wall(`${storey} south wall`, [0, 0], 'x', [west, middle, east]),
    wall(`${storey} north wall`, [0, WIDTH - WALL], 'x', [west, east]),
    wall(`${storey} west wall`, [0, WALL], 'y', [['Window', 2300]]),
    wall(`${storey} east wall`, [LENGTH - WALL, WALL], 'y', [['Window', 2300]]),
    wall(`${storey} inner wall`, [3300, WALL], 'y', [['Door', 2450]], false),
  ];
}

export const HOUSE: Building = {
  name: 'House',
  map: { name: 'EPSG:25832', origin: [500_000, 5_600_000, 250] },
  storeys: [
    {
      name: 'Ground floor',
      elevation: 0,
      objects: [slab('Ground slab', 'BASESLAB', -SLAB), ...walls('Lower', ['Door', 4250])],
    },
    {
      name: 'Upper floor',
      elevation: STOREY,
      objects: [
        slab('Upper floor slab', 'FLOOR', -SLAB),
        ...walls('Upper', ['Window', 4100]),
        slab('Attic slab', 'FLOOR', CLEAR),
        gable('West gable', 0),
        gable('East gable', LENGTH - WALL),
        roof('South roof', -1),
        roof('North roof', 1),
      ],
    },
  ],
};
