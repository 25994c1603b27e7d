import { FEET, METRES, MILLIMETRES } from './ifc-units.ts';

const UNITS = { metres: [METRES, 1], millimetres: [MILLIMETRES, 0.001], feet: [FEET, 0.3048] };

/** A well-formed GlobalId that shows a word. */
export const guid = (word) => `0${word}`.padEnd(22, '0');

/**
 * A trade's IFC4 model of a house with one storey, on which stands a wall of 4 by 0.5 by 2.5 metres. All arguments
 * are in metres. `own` makes its spatial GlobalIds differ from other trades'. `map` is east, north and the x axis.
 */
export function tradeModel(name, options = {}) {
  const {
    unit = 'metres',
    x = 0,
    level = 3,
    storeyX = 0,
    own = '',
    wall = name,
    map,
    crs = 'EPSG:25832',
  } = options;
  const { schema = 'IFC4', phase = 'new', more = '' } = options;
  const [units, metres] = UNITS[unit];
  const real = (value) => value.toFixed(12);
  const length = (value) => real(value / metres);
  const placement = (id, parent, point) => `#${id}=IFCLOCALPLACEMENT(${parent},#${id + 1});
#${id + 1}=IFCAXIS2PLACEMENT3D(#${id + 2},$,$);
#${id + 2}=IFCCARTESIANPOINT((${point.map(length)}));`;
  const onMap = map
    ? `#25=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#26=IFCPROJECTEDCRS('${crs}',$,$,$,$,$,#25);
#27=IFCMAPCONVERSION(#23,#26,${real(map[0])},${real(map[1])},0.,${real(map[2])},${real(map[3])},${real(metres * (map[4] ?? 1))});`
    : '';
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('${name}','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
${units}
#20=IFCPROJECT('${guid(`project${own}`)}',$,'${name}',$,$,$,$,(#23),#1);
#21=IFCCARTESIANPOINT((0.,0.,0.));
#22=IFCAXIS2PLACEMENT3D(#21,$,$);
#23=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,${length(1e-5)},#22,$);
#24=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#23,$,.MODEL_VIEW.,$);
${onMap}
${placement(30, '$', [0, 0, 0])}
#33=IFCSITE('${guid(`site${own}`)}',$,'Plot',$,$,#30,$,$,.ELEMENT.,$,$,$,$,$);
${placement(40, '#30', [0, 0, 0])}
#43=IFCBUILDING('${guid(`building${own}`)}',$,'House',$,$,#40,$,$,.ELEMENT.,$,$,$);
${placement(50, '#40', [storeyX, 0, level])}
#53=IFCBUILDINGSTOREY('${guid(`storey${own}`)}',$,'Upstairs',$,$,#50,$,$,.ELEMENT.,${length(level)});
${placement(60, '#50', [x, 0, 0])}
#63=IFCRECTANGLEPROFILEDEF(.AREA.,$,#71,${length(4)},${length(0.5)});
#64=IFCDIRECTION((0.,0.,1.));
#65=IFCEXTRUDEDAREASOLID(#63,#22,#64,${length(2.5)});
#66=IFCSHAPEREPRESENTATION(#24,'Body','SweptSolid',(#65));
#67=IFCPRODUCTDEFINITIONSHAPE($,$,(#66));
#68=IFCWALL('${guid(wall)}',$,'${wall}',$,$,#60,#67,$,$);
#70=IFCCARTESIANPOINT((${length(2)},${length(0.25)}));
#71=IFCAXIS2PLACEMENT2D(#70,$);
#72=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#66),$);
#80=IFCRELAGGREGATES('${guid('a')}',$,$,$,#20,(#33));
#81=IFCRELAGGREGATES('${guid('b')}',$,$,$,#33,(#43));
#82=IFCRELAGGREGATES('${guid('c')}',$,$,$,#43,(#53));
#83=IFCRELCONTAINEDINSPATIALSTRUCTURE('${guid('d')}',$,$,$,(#68),#53);
#84=IFCQUANTITYAREA('Side',$,$,${real(unit === 'feet' ? 10 / metres ** 2 : 10)},$);
#85=IFCELEMENTQUANTITY('${guid(`sizes${wall}`)}',$,'Sizes',$,$,(#84));
#86=IFCRELDEFINESBYPROPERTIES('${guid('f')}',$,$,$,(#68),#85);
#87=IFCPROPERTYSINGLEVALUE('Phase',$,IFCLABEL('${phase}'),$);
#88=IFCPROPERTYSET('${guid('g')}',$,'Planning',$,(#87));
#89=IFCRELDEFINESBYPROPERTIES('${guid('h')}',$,$,$,(#53),#88);
${more}
ENDSEC;
END-ISO-10303-21;
`;
}

/** The box of such a wall whose corner is at `x`, in the form of `drawnBoxes`. */
export const wallBox = (x, level = 3) => [x, 0, level, x + 4, 0.5, level + 2.5];

export const recordsOf = (text, type) => String(text).match(new RegExp(`(?<==)${type}\\(.*`, 'g')) ?? [];

export function repeatedIds(text) {
  const ids = String(text).match(/(?<==IFC\w+\(')[0-3][\w$]{21}(?=',[$#])/g);
  return [...Map.groupBy(ids, (id) => id)].filter(([, all]) => all.length > 1).map(([id]) => id);
}
