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
} from '../../http/schemas/schema.ts';

const SCENE_NODE = named(
  'SceneNode',
  object({
    parent: described('The index of an earlier node, or -1 for a root.', INTEGER),
    title: STRING,
    name: described('The name of the product or IFC object, as `diff` has it.', STRING),
    type: described('Either `PRODUCT`, or the IFC type.', STRING),
    usage: optional(described('The name of the occurrence.', STRING)),
    globalId: optional(described("The IFC object's GlobalId, if that is not its name.", STRING)),
    mesh: optional(described('The id under which `meshes` serves its triangles.', STRING)),
    matrix: optional(array(NUMBER)),
    tolerances: optional(STRINGS),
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
