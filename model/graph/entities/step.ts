/** The entities that STEP's application protocols share. `attributes.ts` explains the form of the table. */
export const STEP_ENTITIES = {
  // Products and assemblies.
  PRODUCT: { attributes: ['id', 'name', 'description', 'frame_of_reference'] },
  PRODUCT_DEFINITION_FORMATION: { attributes: ['id', 'description', 'of_product'] },
  PRODUCT_DEFINITION: { attributes: ['id', 'description', 'formation', 'frame_of_reference'] },
  PRODUCT_DEFINITION_RELATIONSHIP: {
    attributes: ['id', 'name', 'description', 'relating_product_definition', 'related_product_definition'],
  },
  ASSEMBLY_COMPONENT_USAGE: {
    supertypes: ['PRODUCT_DEFINITION_RELATIONSHIP'],
    attributes: ['reference_designator'],
  },
  QUANTIFIED_ASSEMBLY_COMPONENT_USAGE: { supertypes: ['ASSEMBLY_COMPONENT_USAGE'], attributes: ['quantity'] },
  MULTI_LEVEL_REFERENCE_DESIGNATOR: { supertypes: ['ASSEMBLY_COMPONENT_USAGE'], attributes: ['location'] },
  SPECIFIED_HIGHER_USAGE_OCCURRENCE: {
    supertypes: ['ASSEMBLY_COMPONENT_USAGE'],
    attributes: ['upper_usage', 'next_usage'],
  },

  // Properties and their representations.
  CHARACTERIZED_OBJECT: { attributes: ['name', 'description'] },
  PROPERTY_DEFINITION: { attributes: ['name', 'description', 'definition'] },
  PROPERTY_DEFINITION_REPRESENTATION: { attributes: ['definition', 'used_representation'] },
  MATERIAL_DESIGNATION: { attributes: ['name', 'definitions'] },
  CONTEXT_DEPENDENT_SHAPE_REPRESENTATION: {
    attributes: ['representation_relation', 'represented_product_relation'],
  },
  REPRESENTATION: { attributes: ['name', 'items', 'context_of_items'] },
  REPRESENTATION_ITEM: { attributes: ['name'] },
  DESCRIPTIVE_REPRESENTATION_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['description'] },
  REPRESENTATION_RELATIONSHIP: { attributes: ['name', 'description', 'rep_1', 'rep_2'] },
  REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION: {
    supertypes: ['REPRESENTATION_RELATIONSHIP'],
    attributes: ['transformation_operator'],
  },
  ITEM_DEFINED_TRANSFORMATION: {
    attributes: ['name', 'description', 'transform_item_1', 'transform_item_2'],
  },
  REPRESENTATION_MAP: { attributes: ['mapping_origin', 'mapped_representation'] },
  MAPPED_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['mapping_source', 'mapping_target'] },
  STYLED_ITEM: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['styles', 'item'] },

  // Geometry.
  CARTESIAN_POINT: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['coordinates'] },
  DIRECTION: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['direction_ratios'] },
  VECTOR: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['orientation', 'magnitude'] },
  PLACEMENT: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['location'] },
  AXIS2_PLACEMENT_3D: { supertypes: ['PLACEMENT'], attributes: ['axis', 'ref_direction'] },
  FUNCTIONALLY_DEFINED_TRANSFORMATION: { attributes: ['name', 'description'] },
  CARTESIAN_TRANSFORMATION_OPERATOR: {
    supertypes: ['REPRESENTATION_ITEM', 'FUNCTIONALLY_DEFINED_TRANSFORMATION'],
    attributes: ['axis1', 'axis2', 'local_origin', 'scale'],
  },
  CARTESIAN_TRANSFORMATION_OPERATOR_3D: {
    supertypes: ['CARTESIAN_TRANSFORMATION_OPERATOR'],
    attributes: ['axis3'],
  },
  ELEMENTARY_SURFACE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['position'] },
  LINE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['pnt', 'dir'] },
  CONIC: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['position'] },
  CIRCLE: { supertypes: ['CONIC'], attributes: ['radius'] },
  ELLIPSE: { supertypes: ['CONIC'], attributes: ['semi_axis_1', 'semi_axis_2'] },
  B_SPLINE_CURVE: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['degree', 'control_points_list', 'curve_form', 'closed_curve', 'self_intersect'],
  },
  B_SPLINE_CURVE_WITH_KNOTS: { supertypes: ['B_SPLINE_CURVE'], attributes: ['knot_multiplicities', 'knots'] },
  RATIONAL_B_SPLINE_CURVE: { supertypes: ['B_SPLINE_CURVE'], attributes: ['weights_data'] },
  POLYLINE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['points'] },
  TRIMMED_CURVE: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['basis_curve', 'trim_1', 'trim_2', 'sense_agreement', 'master_representation'],
  },
  COMPOSITE_CURVE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['segments', 'self_intersect'] },
  COMPOSITE_CURVE_SEGMENT: { attributes: ['transition', 'same_sense', 'parent_curve'] },

  // Topology and appearance.
  VERTEX_POINT: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['vertex_geometry'] },
  EDGE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['edge_start', 'edge_end'] },
  EDGE_CURVE: { supertypes: ['EDGE'], attributes: ['edge_geometry', 'same_sense'] },
  SURFACE_CURVE: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['curve_3d'] },
  COORDINATES_LIST: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['npoints', 'position_coords'] },
  COLOUR_SPECIFICATION: { attributes: ['name'] },
  COLOUR_RGB: { supertypes: ['COLOUR_SPECIFICATION'], attributes: ['red', 'green', 'blue'] },

  // Ids and dates.
  ID_ATTRIBUTE: { attributes: ['attribute_value', 'identified_item'] },
  DATE_AND_TIME: { attributes: ['date_component', 'time_component'] },
  DATE: { attributes: ['year_component'] },
  CALENDAR_DATE: { supertypes: ['DATE'], attributes: ['day_component', 'month_component'] },
  LOCAL_TIME: { attributes: ['hour_component', 'minute_component'] },

  // Units and measures.
  REPRESENTATION_CONTEXT: { attributes: ['context_identifier', 'context_type'] },
  GLOBAL_UNIT_ASSIGNED_CONTEXT: { supertypes: ['REPRESENTATION_CONTEXT'], attributes: ['units'] },
  GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT: {
    supertypes: ['REPRESENTATION_CONTEXT'],
    attributes: ['uncertainty'],
  },
  NAMED_UNIT: { attributes: ['dimensions'] },
  SI_UNIT: { supertypes: ['NAMED_UNIT'], attributes: ['prefix', 'name'] },
  CONVERSION_BASED_UNIT: { supertypes: ['NAMED_UNIT'], attributes: ['name', 'conversion_factor'] },
  CONTEXT_DEPENDENT_UNIT: { supertypes: ['NAMED_UNIT'], attributes: ['name'] },
  DERIVED_UNIT: { attributes: ['elements'] },
  DERIVED_UNIT_ELEMENT: { attributes: ['unit', 'exponent'] },
  SI_FREQUENCY_UNIT: { supertypes: ['DERIVED_UNIT', 'SI_UNIT'] },
  MEASURE_WITH_UNIT: { attributes: ['value_component', 'unit_component'] },
  MEASURE_REPRESENTATION_ITEM: { supertypes: ['REPRESENTATION_ITEM', 'MEASURE_WITH_UNIT'] },

  // Documents, by which one file names another.
  DOCUMENT: { attributes: ['id', 'name', 'description', 'kind'] },
  DOCUMENT_REFERENCE: { attributes: ['assigned_document', 'source'] },
  APPLIED_DOCUMENT_REFERENCE: { supertypes: ['DOCUMENT_REFERENCE'], attributes: ['items'] },
  PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS: {
    supertypes: ['PRODUCT_DEFINITION'],
    attributes: ['documentation_ids'],
  },
  DOCUMENT_PRODUCT_ASSOCIATION: {
    attributes: ['name', 'description', 'relating_document', 'related_product'],
  },
  EXTERNAL_SOURCE: { attributes: ['source_id'] },
  IDENTIFICATION_ASSIGNMENT: { attributes: ['assigned_id', 'role'] },
  EXTERNAL_IDENTIFICATION_ASSIGNMENT: { supertypes: ['IDENTIFICATION_ASSIGNMENT'], attributes: ['source'] },
  APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT: {
    supertypes: ['EXTERNAL_IDENTIFICATION_ASSIGNMENT'],
    attributes: ['items'],
  },

  // Processes, of which AP238 makes its workplans.
  ACTION: { attributes: ['name', 'description', 'chosen_method'] },
  ACTION_METHOD: { attributes: ['name', 'description', 'consequence', 'purpose'] },
  ACTION_METHOD_RELATIONSHIP: { attributes: ['name', 'description', 'relating_method', 'related_method'] },
  SEQUENTIAL_METHOD: { supertypes: ['ACTION_METHOD_RELATIONSHIP'], attributes: ['sequence_position'] },
  ACTION_RESOURCE: { attributes: ['name', 'description', 'usage', 'kind'] },
  ACTION_PROPERTY: { attributes: ['name', 'description', 'definition'] },
  ACTION_PROPERTY_REPRESENTATION: { attributes: ['name', 'description', 'property', 'representation'] },
  RESOURCE_PROPERTY: { attributes: ['name', 'description', 'resource'] },
  RESOURCE_PROPERTY_REPRESENTATION: { attributes: ['name', 'description', 'property', 'representation'] },
  PROCESS_PRODUCT_ASSOCIATION: { attributes: ['name', 'description', 'defined_product', 'process'] },
  PROCESS_PROPERTY_ASSOCIATION: { attributes: ['name', 'description', 'process', 'property_or_shape'] },
} as const;
