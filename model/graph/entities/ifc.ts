/** The entities of IFC, as IFC4 declares them. `attributes.ts` explains the form of the table. */
export const IFC_ENTITIES = {
  // Objects.
  IFCROOT: { attributes: ['GlobalId', 'OwnerHistory', 'Name', 'Description'] },
  IFCOBJECT: { supertypes: ['IFCROOT'], attributes: ['ObjectType'] },
  IFCPRODUCT: { supertypes: ['IFCOBJECT'], attributes: ['ObjectPlacement', 'Representation'] },
  IFCCONTEXT: {
    supertypes: ['IFCROOT'],
    attributes: ['ObjectType', 'LongName', 'Phase', 'RepresentationContexts', 'UnitsInContext'],
  },

  IFCELEMENT: { supertypes: ['IFCPRODUCT'], attributes: ['Tag'] },
  IFCAPPLICATION: {
    attributes: ['ApplicationDeveloper', 'Version', 'ApplicationFullName', 'ApplicationIdentifier'],
  },
  IFCSPATIALELEMENT: { supertypes: ['IFCPRODUCT'], attributes: ['LongName'] },
  IFCSPATIALSTRUCTUREELEMENT: { supertypes: ['IFCSPATIALELEMENT'], attributes: ['CompositionType'] },
  IFCBUILDINGSTOREY: { supertypes: ['IFCSPATIALSTRUCTUREELEMENT'], attributes: ['Elevation'] },

  // Placements.
  IFCLOCALPLACEMENT: { attributes: ['PlacementRelTo', 'RelativePlacement'] },
  IFCPLACEMENT: { attributes: ['Location'] },
  IFCAXIS2PLACEMENT2D: { supertypes: ['IFCPLACEMENT'], attributes: ['RefDirection'] },
  IFCAXIS2PLACEMENT3D: { supertypes: ['IFCPLACEMENT'], attributes: ['Axis', 'RefDirection'] },
  IFCCARTESIANPOINT: { attributes: ['Coordinates'] },
  IFCDIRECTION: { attributes: ['DirectionRatios'] },
  IFCVECTOR: { attributes: ['Orientation', 'Magnitude'] },
  IFCGRIDAXIS: { attributes: ['AxisTag', 'AxisCurve', 'SameSense'] },
  IFCVIRTUALGRIDINTERSECTION: { attributes: ['IntersectingAxes', 'OffsetDistances'] },

  // Alignments, which only IFC4X3 has.
  IFCLINEARPLACEMENT: { attributes: ['PlacementRelTo', 'RelativePlacement', 'CartesianPosition'] },
  IFCAXIS2PLACEMENTLINEAR: { supertypes: ['IFCPLACEMENT'], attributes: ['Axis', 'RefDirection'] },
  IFCPOINTBYDISTANCEEXPRESSION: {
    attributes: ['DistanceAlong', 'OffsetLateral', 'OffsetVertical', 'OffsetLongitudinal', 'BasisCurve'],
  },
  IFCSEGMENT: { attributes: ['Transition'] },
  IFCCURVESEGMENT: {
    supertypes: ['IFCSEGMENT'],
    attributes: ['Placement', 'SegmentStart', 'SegmentLength', 'ParentCurve'],
  },
  IFCGRADIENTCURVE: { supertypes: ['IFCCOMPOSITECURVE'], attributes: ['BaseCurve'] },
  IFCSEGMENTEDREFERENCECURVE: { supertypes: ['IFCCOMPOSITECURVE'], attributes: ['BaseCurve'] },
  IFCOFFSETCURVE: { attributes: ['BasisCurve'] },
  IFCOFFSETCURVEBYDISTANCES: { supertypes: ['IFCOFFSETCURVE'], attributes: ['OffsetValues'] },
  IFCPOLYNOMIALCURVE: { attributes: ['Position', 'CoefficientsX', 'CoefficientsY'] },
  IFCALIGNMENTSEGMENT: { supertypes: ['IFCPRODUCT'], attributes: ['DesignParameters'] },
  IFCALIGNMENTPARAMETERSEGMENT: { attributes: ['StartTag', 'EndTag'] },
  IFCALIGNMENTHORIZONTALSEGMENT: {
    supertypes: ['IFCALIGNMENTPARAMETERSEGMENT'],
    attributes: [
      'StartPoint',
      'StartDirection',
      'StartRadiusOfCurvature',
      'EndRadiusOfCurvature',
      'SegmentLength',
      'GravityCenterLineHeight',
      'PredefinedType',
    ],
  },
  IFCALIGNMENTVERTICALSEGMENT: {
    supertypes: ['IFCALIGNMENTPARAMETERSEGMENT'],
    attributes: [
      'StartDistAlong',
      'HorizontalLength',
      'StartHeight',
      'StartGradient',
      'EndGradient',
      'RadiusOfCurvature',
      'PredefinedType',
    ],
  },

  // The shapes of objects.
  IFCREPRESENTATION: {
    attributes: ['ContextOfItems', 'RepresentationIdentifier', 'RepresentationType', 'Items'],
  },
  IFCREPRESENTATIONMAP: { attributes: ['MappingOrigin', 'MappedRepresentation'] },
  IFCMAPPEDITEM: { attributes: ['MappingSource'] },
  IFCTESSELLATEDFACESET: { attributes: ['Coordinates'] },

  // Shapes, so that a diff can name their dimensions.
  IFCPROFILEDEF: { attributes: ['ProfileType', 'ProfileName'] },
  IFCPARAMETERIZEDPROFILEDEF: { supertypes: ['IFCPROFILEDEF'], attributes: ['Position'] },
  IFCRECTANGLEPROFILEDEF: { supertypes: ['IFCPARAMETERIZEDPROFILEDEF'], attributes: ['XDim', 'YDim'] },
  IFCCIRCLEPROFILEDEF: { supertypes: ['IFCPARAMETERIZEDPROFILEDEF'], attributes: ['Radius'] },
  IFCSWEPTAREASOLID: { attributes: ['SweptArea', 'Position'] },
  IFCEXTRUDEDAREASOLID: { supertypes: ['IFCSWEPTAREASOLID'], attributes: ['ExtrudedDirection', 'Depth'] },
  IFCINDEXEDPOLYCURVE: { attributes: ['Points', 'Segments', 'SelfIntersect'] },
  IFCCARTESIANPOINTLIST2D: { attributes: ['CoordList'] },
  IFCCARTESIANPOINTLIST3D: { attributes: ['CoordList'] },
  IFCMATERIALLAYER: { attributes: ['Material', 'LayerThickness'] },

  // Curves and surfaces, whose parameters depend on the units.
  IFCLINE: { attributes: ['Pnt', 'Dir'] },
  IFCPOLYLINE: { attributes: ['Points'] },
  IFCTRIMMEDCURVE: { attributes: ['BasisCurve', 'Trim1', 'Trim2', 'SenseAgreement'] },
  IFCCOMPOSITECURVE: { attributes: ['Segments', 'SelfIntersect'] },
  IFCPCURVE: { attributes: ['BasisSurface'] },

  // Positions on a map.
  IFCCOORDINATEOPERATION: { attributes: ['SourceCRS', 'TargetCRS'] },
  IFCMAPCONVERSION: {
    supertypes: ['IFCCOORDINATEOPERATION'],
    attributes: ['Eastings', 'Northings', 'OrthogonalHeight', 'XAxisAbscissa', 'XAxisOrdinate', 'Scale'],
  },
  IFCMAPCONVERSIONSCALED: { supertypes: ['IFCMAPCONVERSION'], attributes: ['FactorX', 'FactorY', 'FactorZ'] },

  // Properties.
  IFCPROPERTY: { attributes: ['Name', 'Description'] },
  IFCPROPERTYSINGLEVALUE: { supertypes: ['IFCPROPERTY'], attributes: ['NominalValue', 'Unit'] },
  IFCPROPERTYLISTVALUE: { supertypes: ['IFCPROPERTY'], attributes: ['ListValues', 'Unit'] },
  IFCPROPERTYENUMERATEDVALUE: {
    supertypes: ['IFCPROPERTY'],
    attributes: ['EnumerationValues', 'EnumerationReference'],
  },
  IFCPROPERTYBOUNDEDVALUE: {
    supertypes: ['IFCPROPERTY'],
    attributes: ['UpperBoundValue', 'LowerBoundValue', 'Unit', 'SetPointValue'],
  },
  IFCPROPERTYTABLEVALUE: {
    supertypes: ['IFCPROPERTY'],
    attributes: ['DefiningValues', 'DefinedValues', 'Expression', 'DefiningUnit', 'DefinedUnit'],
  },
  IFCPROPERTYREFERENCEVALUE: { supertypes: ['IFCPROPERTY'], attributes: ['UsageName', 'PropertyReference'] },
  IFCPHYSICALQUANTITY: { attributes: ['Name', 'Description'] },
  IFCPHYSICALSIMPLEQUANTITY: { supertypes: ['IFCPHYSICALQUANTITY'], attributes: ['Unit'] },
  IFCQUANTITYLENGTH: { supertypes: ['IFCPHYSICALSIMPLEQUANTITY'], attributes: ['LengthValue'] },
  IFCELEMENTQUANTITY: { supertypes: ['IFCROOT'], attributes: ['MethodOfMeasurement', 'Quantities'] },
  IFCTYPEOBJECT: { supertypes: ['IFCROOT'], attributes: ['ApplicableOccurrence', 'HasPropertySets'] },
  IFCEXTERNALREFERENCE: { attributes: ['Location', 'Identification', 'Name'] },
  IFCMATERIAL: { attributes: ['Name'] },
  IFCMATERIALLAYERSET: { attributes: ['MaterialLayers', 'LayerSetName'] },
  IFCMATERIALPROFILE: { attributes: ['Name', 'Description', 'Material', 'Profile'] },
  IFCMATERIALCONSTITUENT: { attributes: ['Name', 'Description', 'Material'] },
  IFCPROPERTYSET: { supertypes: ['IFCROOT'], attributes: ['HasProperties'] },
  IFCPROPERTYENUMERATION: { attributes: ['Name', 'EnumerationValues', 'Unit'] },
  IFCCOLOURSPECIFICATION: { attributes: ['Name'] },
  IFCCOLOURRGB: { supertypes: ['IFCCOLOURSPECIFICATION'], attributes: ['Red', 'Green', 'Blue'] },

  // Relationships.
  IFCRELASSIGNS: { supertypes: ['IFCROOT'], attributes: ['RelatedObjects', 'RelatedObjectsType'] },
  IFCRELASSIGNSTOGROUP: { supertypes: ['IFCRELASSIGNS'], attributes: ['RelatingGroup'] },
  IFCRELAGGREGATES: { supertypes: ['IFCROOT'], attributes: ['RelatingObject', 'RelatedObjects'] },
  IFCRELNESTS: { supertypes: ['IFCROOT'], attributes: ['RelatingObject', 'RelatedObjects'] },
  IFCRELFILLSELEMENT: {
    supertypes: ['IFCROOT'],
    attributes: ['RelatingOpeningElement', 'RelatedBuildingElement'],
  },
  IFCRELVOIDSELEMENT: {
    supertypes: ['IFCROOT'],
    attributes: ['RelatingBuildingElement', 'RelatedOpeningElement'],
  },
  IFCRELPROJECTSELEMENT: {
    supertypes: ['IFCROOT'],
    attributes: ['RelatingElement', 'RelatedFeatureElement'],
  },
  IFCRELCONTAINEDINSPATIALSTRUCTURE: {
    supertypes: ['IFCROOT'],
    attributes: ['RelatedElements', 'RelatingStructure'],
  },
  IFCRELDEFINESBYPROPERTIES: {
    supertypes: ['IFCROOT'],
    attributes: ['RelatedObjects', 'RelatingPropertyDefinition'],
  },
  IFCRELDEFINESBYTYPE: { supertypes: ['IFCROOT'], attributes: ['RelatedObjects', 'RelatingType'] },
  IFCRELASSOCIATES: { supertypes: ['IFCROOT'], attributes: ['RelatedObjects'] },
  IFCRELASSOCIATESMATERIAL: { supertypes: ['IFCRELASSOCIATES'], attributes: ['RelatingMaterial'] },

  // Appearance.
  IFCSHAPEASPECT: {
    attributes: [
      'ShapeRepresentations',
      'Name',
      'Description',
      'ProductDefinitional',
      'PartOfProductDefinitionShape',
    ],
  },
  IFCINDEXEDCOLOURMAP: { attributes: ['MappedTo'] },
  IFCPRESENTATIONLAYERASSIGNMENT: { attributes: ['Name', 'Description', 'AssignedItems'] },
  IFCSTYLEDITEM: { attributes: ['Item', 'Styles', 'Name'] },
  IFCPRODUCTREPRESENTATION: { attributes: ['Name', 'Description', 'Representations'] },
  IFCMATERIALDEFINITIONREPRESENTATION: {
    supertypes: ['IFCPRODUCTREPRESENTATION'],
    attributes: ['RepresentedMaterial'],
  },

  // Units and precision.
  IFCUNITASSIGNMENT: { attributes: ['Units'] },
  IFCNAMEDUNIT: { attributes: ['Dimensions', 'UnitType'] },
  IFCSIUNIT: { supertypes: ['IFCNAMEDUNIT'], attributes: ['Prefix', 'Name'] },
  IFCCONVERSIONBASEDUNIT: { supertypes: ['IFCNAMEDUNIT'], attributes: ['Name', 'ConversionFactor'] },
  IFCCONTEXTDEPENDENTUNIT: { supertypes: ['IFCNAMEDUNIT'], attributes: ['Name'] },
  IFCMONETARYUNIT: { attributes: ['Currency'] },
  IFCDERIVEDUNIT: { attributes: ['Elements', 'UnitType', 'UserDefinedType'] },
  IFCDERIVEDUNITELEMENT: { attributes: ['Unit', 'Exponent'] },
  IFCMEASUREWITHUNIT: { attributes: ['ValueComponent', 'UnitComponent'] },
  IFCREPRESENTATIONCONTEXT: { attributes: ['ContextIdentifier', 'ContextType'] },
  IFCGEOMETRICREPRESENTATIONCONTEXT: {
    supertypes: ['IFCREPRESENTATIONCONTEXT'],
    attributes: ['CoordinateSpaceDimension', 'Precision', 'WorldCoordinateSystem', 'TrueNorth'],
  },
  IFCGEOMETRICREPRESENTATIONSUBCONTEXT: {
    supertypes: ['IFCGEOMETRICREPRESENTATIONCONTEXT'],
    attributes: ['ParentContext', 'TargetScale', 'TargetView', 'UserDefinedTargetView'],
  },
} as const;
