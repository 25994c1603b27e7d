/** Unit assignments, each as the instance #1 with what it uses below #20. */
const si = (id, type, prefix, name) => `#${id}=IFCSIUNIT(*,.${type}UNIT.,${prefix},.${name}.);`;
const based = (id, type, power, name, factor, base) =>
  `#${id}=IFCCONVERSIONBASEDUNIT(#${id + 1},.${type}UNIT.,'${name}',#${id + 2});
#${id + 1}=IFCDIMENSIONALEXPONENTS(${power},0,0,0,0,0,0);
#${id + 2}=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(${factor}),#${id + 3});
${si(id + 3, type, '$', base)}`;
const metric = (prefix) => `#1=IFCUNITASSIGNMENT((#2,#3,#4,#5));
${si(2, 'LENGTH', prefix, 'METRE')}
${si(3, 'AREA', '$', 'SQUARE_METRE')}
${si(4, 'VOLUME', '$', 'CUBIC_METRE')}
${si(5, 'PLANEANGLE', '$', 'RADIAN')}`;

export const METRES = metric('$');
export const MILLIMETRES = metric('.MILLI.');
/** With degrees. */
export const FEET = `#1=IFCUNITASSIGNMENT((#2,#6,#10,#14));
${based(2, 'LENGTH', 1, 'foot', 0.3048, 'METRE')}
${based(6, 'AREA', 2, 'square foot', 0.09290304, 'SQUARE_METRE')}
${based(10, 'VOLUME', 3, 'cubic foot', 0.028316846592, 'CUBIC_METRE')}
${based(14, 'PLANEANGLE', 0, 'degree', Math.PI / 180, 'RADIAN')}`;

export const bareProject = (units) =>
  `${units}\n#20=IFCPROJECT('0000000000000000000001',$,'p',$,$,$,$,$,#1);`;
