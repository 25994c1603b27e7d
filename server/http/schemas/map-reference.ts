import { described, NUMBER, object, optional, STRING, triple } from './schema.ts';

export const MAP_REFERENCE = described(
  'Where an IFC project lies on a map.',
  object({
    crs: described('The name of the map, such as `EPSG:25832`.', STRING),
    verticalDatum: optional(described('What heights are measured from.', STRING)),
    origin: described("The easting, northing and height of the project's origin, in metres.", triple(NUMBER)),
    rotation: described("The angle from east to the project's x axis, anticlockwise and in radians.", NUMBER),
    scale: described("The metres on the map for each metre along the project's x, y and z.", triple(NUMBER)),
  }),
);
