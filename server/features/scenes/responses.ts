import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  described,
  dictionary,
  INTEGER,
  NUMBER,
  named,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
  triple,
} from '../../http/schemas/schema.ts';

const MAP_REFERENCE = described(
  'Where an IFC project lies on a map.',
  object({
    crs: described('The name of the map, such as `EPSG:25832`.', STRING),
    verticalDatum: optional(described('What heights are measured from.', STRING)),
    origin: described("The easting, northing and height of the project's origin, in metres.", triple(NUMBER)),
    rotation: described("The angle from east to the project's x axis, anticlockwise and in radians.", NUMBER),
    scale: described("The metres on the map for each metre along the project's x, y and z.", triple(NUMBER)),
  }),
);

const SCENE_NODE = named(
  'SceneNode',
  object({
    parent: described('The index of an earlier node, or -1 for a root.', INTEGER),
    title: STRING,
    name: described('The name of the product or IFC object, as `diff` has it.', STRING),
    type: described('Either `PRODUCT`, or the IFC type.', STRING),
    usage: optional(described('The name of the occurrence.', STRING)),
    globalId: optional(
      described("The IFC object's GlobalId, if that is not its name and no other object has it.", STRING),
    ),
    mesh: optional(described('The id under which `meshes` serves its triangles.', STRING)),
    matrix: optional(array(NUMBER)),
    tolerances: optional(STRINGS),
    mapReference: optional(MAP_REFERENCE),
  }),
);
export type SceneNode = TypeOf<typeof SCENE_NODE>;

export const SCENE = named(
  'Scene',
  object({
    nodes: array(SCENE_NODE),
    anchors: described(
      'For each anchor, the `name` or the `usage` of the nodes that it stands for.',
      dictionary(STRING),
    ),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Scene = TypeOf<typeof SCENE>;
