/** The entities of tolerances, dimensions, datums and annotations. `attributes.ts` explains the form of the table. */
export const PMI_ENTITIES = {
  // Features.
  SHAPE_ASPECT: { attributes: ['name', 'description', 'of_shape', 'product_definitional'] },
  COMPONENT_PATH_SHAPE_ASPECT: {
    supertypes: ['SHAPE_ASPECT'],
    attributes: ['location', 'component_shape_aspect'],
  },
  SHAPE_ASPECT_RELATIONSHIP: {
    attributes: ['name', 'description', 'relating_shape_aspect', 'related_shape_aspect'],
  },
  ITEM_IDENTIFIED_REPRESENTATION_USAGE: {
    attributes: ['name', 'description', 'definition', 'used_representation', 'identified_item'],
  },

  // Dimensions.
  DIMENSIONAL_SIZE: { attributes: ['applies_to', 'name'] },
  DIMENSIONAL_SIZE_WITH_DATUM_FEATURE: { supertypes: ['SHAPE_ASPECT', 'DIMENSIONAL_SIZE'] },
  DIMENSIONAL_LOCATION_WITH_DATUM_FEATURE: { supertypes: ['SHAPE_ASPECT', 'SHAPE_ASPECT_RELATIONSHIP'] },
  ANGULAR_SIZE: { supertypes: ['DIMENSIONAL_SIZE'], attributes: ['angle_selection'] },
  ANGULAR_LOCATION: { supertypes: ['SHAPE_ASPECT_RELATIONSHIP'], attributes: ['angle_selection'] },
  DIMENSIONAL_CHARACTERISTIC_REPRESENTATION: { attributes: ['dimension', 'representation'] },
  PLUS_MINUS_TOLERANCE: { attributes: ['range', 'toleranced_dimension'] },
  TOLERANCE_VALUE: { attributes: ['lower_bound', 'upper_bound'] },
  LIMITS_AND_FITS: { attributes: ['form_variance', 'zone_variance', 'grade'] },
  COMPOUND_REPRESENTATION_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['item_element'] },
  QUALIFIED_REPRESENTATION_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['qualifiers'] },
  MEASURE_QUALIFICATION: { attributes: ['name', 'description', 'qualified_measure', 'qualifiers'] },
  TYPE_QUALIFIER: { attributes: ['name'] },

  // Geometric tolerances and their zones.
  GEOMETRIC_TOLERANCE: { attributes: ['name', 'description', 'magnitude', 'toleranced_shape_aspect'] },
  GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE: {
    supertypes: ['GEOMETRIC_TOLERANCE'],
    attributes: ['datum_system'],
  },
  GEOMETRIC_TOLERANCE_WITH_MODIFIERS: { supertypes: ['GEOMETRIC_TOLERANCE'], attributes: ['modifiers'] },
  GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE: {
    supertypes: ['GEOMETRIC_TOLERANCE_WITH_MODIFIERS'],
    attributes: ['maximum_upper_tolerance'],
  },
  GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT: { supertypes: ['GEOMETRIC_TOLERANCE'], attributes: ['unit_size'] },
  GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT: {
    supertypes: ['GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT'],
    attributes: ['area_type', 'second_unit_size'],
  },
  MODIFIED_GEOMETRIC_TOLERANCE: { supertypes: ['GEOMETRIC_TOLERANCE'], attributes: ['modifier'] },
  UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE: {
    supertypes: ['GEOMETRIC_TOLERANCE'],
    attributes: ['displacement'],
  },
  GEOMETRIC_TOLERANCE_RELATIONSHIP: {
    attributes: ['name', 'description', 'relating_geometric_tolerance', 'related_geometric_tolerance'],
  },
  TOLERANCE_ZONE: { supertypes: ['SHAPE_ASPECT'], attributes: ['defining_tolerance', 'form'] },
  TOLERANCE_ZONE_FORM: { attributes: ['name'] },
  TOLERANCE_ZONE_DEFINITION: { attributes: ['zone', 'boundaries'] },
  PROJECTED_ZONE_DEFINITION: {
    supertypes: ['TOLERANCE_ZONE_DEFINITION'],
    attributes: ['projection_end', 'projected_length'],
  },
  PROJECTED_ZONE_DEFINITION_WITH_OFFSET: {
    supertypes: ['PROJECTED_ZONE_DEFINITION'],
    attributes: ['offset'],
  },
  RUNOUT_ZONE_DEFINITION: { supertypes: ['TOLERANCE_ZONE_DEFINITION'], attributes: ['orientation'] },
  RUNOUT_ZONE_ORIENTATION: { attributes: ['angle'] },

  // Datums.
  DATUM: { supertypes: ['SHAPE_ASPECT'], attributes: ['identification'] },
  DATUM_TARGET: { supertypes: ['SHAPE_ASPECT'], attributes: ['target_id'] },
  DATUM_SYSTEM: { supertypes: ['SHAPE_ASPECT'], attributes: ['constituents'] },
  GENERAL_DATUM_REFERENCE: { supertypes: ['SHAPE_ASPECT'], attributes: ['base', 'modifiers'] },
  DATUM_REFERENCE_MODIFIER_WITH_VALUE: { attributes: ['modifier_type', 'modifier_value'] },
  DATUM_REFERENCE: { attributes: ['precedence', 'referenced_datum'] },
  REFERENCED_MODIFIED_DATUM: { supertypes: ['DATUM_REFERENCE'], attributes: ['modifier'] },

  // Drawn annotations.
  ANNOTATION_PLANE: { supertypes: ['STYLED_ITEM'], attributes: ['elements'] },
  DRAUGHTING_CALLOUT: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['contents'] },
  ANNOTATION_FILL_AREA: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['boundaries'] },
  GEOMETRIC_SET: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['elements'] },
  TESSELLATED_GEOMETRIC_SET: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['children'] },
  REPOSITIONED_TESSELLATED_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['location'] },
  INVISIBILITY: { attributes: ['invisible_items'] },
  PRESENTATION_LAYER_ASSIGNMENT: { attributes: ['name', 'description', 'assigned_items'] },

  // Saved views.
  CAMERA_MODEL_D3: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['view_reference_system', 'perspective_of_volume'],
  },
  VIEW_VOLUME: {
    attributes: [
      'projection_type',
      'projection_point',
      'view_plane_distance',
      'front_plane_distance',
      'front_plane_clipping',
      'back_plane_distance',
      'back_plane_clipping',
      'view_volume_sides_clipping',
      'view_window',
    ],
  },
  PLANAR_EXTENT: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['size_in_x', 'size_in_y'] },
} as const;
