import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import { MAP_REFERENCE } from '../../http/schemas/map-reference.ts';
import {
  array,
  BOOLEAN,
  described,
  dictionary,
  INTEGER,
  NUMBER,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
  triple,
} from '../../http/schemas/schema.ts';

const SCENE_NODE = named(
  'SceneNode',
  object({
    parent: described(
      'The index of an earlier node, or -1 for a root. The top nodes of branch N have -1 - N.',
      INTEGER,
    ),
    title: STRING,
    name: described('The name of the product or IFC object, as `diff` has it.', STRING),
    type: described('Either `PRODUCT`, or the IFC type.', STRING),
    usage: optional(described('The name of the occurrence.', STRING)),
    globalId: optional(
      described("The IFC object's GlobalId, if that is not its name and no other object has it.", STRING),
    ),
    longName: optional(described('What a room is called, since its `title` is usually a number.', STRING)),
    elevation: optional(described('The height of a storey, in millimetres.', NUMBER)),
    mesh: optional(described('The id under which `meshes` serves its triangles.', STRING)),
    matrix: optional(array(NUMBER)),
    box: optional(
      described(
        'The least and greatest x, y and z of a rough box around a product and all below it, before `matrix`.',
        array(NUMBER),
      ),
    ),
    boxIsPartial: optional(
      described('The box lacks something that has not been read, or that has no edges to measure.', BOOLEAN),
    ),
    more: optional(described('The count of its last children, which are not listed.', INTEGER)),
    tolerances: optional(STRINGS),
    toleranceFaces: optional(
      described(
        'For each of the `tolerances`, its faces by their numbers in the mesh.',
        array(array(INTEGER)),
      ),
    ),
    mapReference: optional(MAP_REFERENCE),
  }),
);
export type SceneNode = TypeOf<typeof SCENE_NODE>;

const ANNOTATION = object({
  id: described("The `object` of its piece in the annotations' mesh.", STRING),
  name: STRING,
  kind: described(
    'One of `tolerance`, `dimension`, `datum`, `note`, and `drawn` if its meaning is not given.',
    STRING,
  ),
  text: optional(STRING),
  faces: described("The faces that it is about, by their numbers in the product's mesh.", array(INTEGER)),
  isHidden: optional(described('It shows only in the saved views that list it.', BOOLEAN)),
});

const SAVED_VIEW = object({
  name: STRING,
  position: triple(NUMBER),
  direction: triple(NUMBER),
  up: triple(NUMBER),
  projection: described('Either `parallel` or `perspective`.', STRING),
  width: NUMBER,
  height: NUMBER,
  distance: NUMBER,
  annotations: described('The ids of the annotations that it shows.', STRINGS),
});

const PMI = object({ mesh: optional(STRING), annotations: array(ANNOTATION), views: array(SAVED_VIEW) });

export const SCENE = named(
  'Scene',
  object({
    uri: described('The address at which further pieces of this same scene can be asked for.', STRING),
    nodes: array(SCENE_NODE),
    more: described(
      'For the roots, or for each branch, the count of the last ones that are not listed.',
      array(INTEGER),
    ),
    pmi: described(
      "By a product's `name`, its drawn annotations and saved views, in its own coordinates.",
      dictionary(PMI),
    ),
    anchors: described(
      'For each anchor, the `name` or the `usage` of the nodes that it stands for.',
      dictionary(STRING),
    ),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Scene = TypeOf<typeof SCENE>;

export const LOCATED_FACE = named(
  'LocatedFace',
  object({
    face: described("The address of the face's instance.", STRING),
    representation: described('The address of the representation that holds its solid.', nullable(STRING)),
  }),
);
