/** A plate with four faces and an edge, for tests that put PMI on it. */

/** #8 is its shape, #9 its representation and #10 its context. #1, #2 and #3 are millimetres, inches and degrees. */
export const PLATE = `
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=(CONVERSION_BASED_UNIT('INCH',#11)LENGTH_UNIT()NAMED_UNIT(*));#11=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
#3=(CONVERSION_BASED_UNIT('DEGREE',#12)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
#12=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),#13);#13=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#4=APPLICATION_CONTEXT('');#5=PRODUCT('plate','plate','',(#4));#6=PRODUCT_DEFINITION_FORMATION('','',#5);
#7=PRODUCT_DEFINITION('','',#6,#4);#8=PRODUCT_DEFINITION_SHAPE('','',#7);
#9=SHAPE_REPRESENTATION('',(#21,#22,#23,#24,#25),#10);#14=SHAPE_DEFINITION_REPRESENTATION(#8,#9);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#3))REPRESENTATION_CONTEXT('',''));
#21=ADVANCED_FACE('top',(),$,.T.);#22=ADVANCED_FACE('side',(),$,.T.);#23=ADVANCED_FACE('bore 1',(),$,.T.);
#24=ADVANCED_FACE('bore 2',(),$,.T.);#25=EDGE_CURVE('rim',$,$,$,.T.);
#31=SHAPE_ASPECT('top','',#8,.T.);#32=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#31,#9,#21);
#33=SHAPE_ASPECT('','',#8,.T.);#34=ITEM_IDENTIFIED_REPRESENTATION_USAGE('','',#33,#9,SET_REPRESENTATION_ITEM((#23,#24)));
#41=DATUM('','',#8,.F.,'A');#42=DATUM('','',#8,.F.,'B');#43=DATUM('','',#8,.F.,'C');
#44=DATUM_FEATURE('','',#8,.T.);#45=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#44,#9,#22);#46=SHAPE_ASPECT_RELATIONSHIP('','',#44,#41);
`;

/** The plate with more data, in which `[0.1]`, `[0.1 #2]` and `[5. #1 upper limit]` each stand for a measure. */
export function plateWith(data) {
  const measures = [];
  const text = data.replace(/\[(\S+?)(?: (#\d+))?(?: ([^\]]+))?\]/g, (_, value, unit = '#1', name = '') => {
    const id = `#${9000 + measures.length}`;
    measures.push(`${id}=MEASURE_REPRESENTATION_ITEM('${name}',LENGTH_MEASURE(${value}),${unit});`);
    return id;
  });
  return [PLATE, text, ...measures].join('\n');
}
