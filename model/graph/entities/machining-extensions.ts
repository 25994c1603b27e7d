/**
 * Machining entities that no published schema file declares, so no test compares them with one. They follow the
 * text of their standards, and the files that use them. `attributes.ts` explains the form of the table.
 */
export const MACHINING_EXTENSIONS = {
  // NIST's helix, which ISO 10303-42 lacks.
  HELIX: { supertypes: ['CIRCLE'], attributes: ['rise_per_turn'] },

  // The tools of ISO 14649-111 and -121, which hold their own dimensions.
  MILLING_MACHINE_CUTTING_TOOL: {
    supertypes: ['MACHINING_TOOL'],
    attributes: [
      'its_cutting_edges',
      'overall_assembly_length',
      'effective_cutting_diameter',
      'maximum_depth_of_cut',
      'hand_of_cut',
      'coolant_through_tool',
    ],
  },
  MILLING_CUTTING_TOOL: {
    supertypes: ['MILLING_MACHINE_CUTTING_TOOL'],
    attributes: ['number_of_effective_teeth'],
  },
  TURNING_MACHINE_CUTTING_TOOL: { supertypes: ['MACHINING_TOOL'], attributes: ['functional_length'] },

  // Sink EDM, from ISO 14649-14.
  SINK_EDM_TECHNOLOGY: { supertypes: ['TECHNOLOGY'], attributes: ['spindle'] },

  // Closed-loop machining, from ISO 14649-18.
  COMPENSATION_WORKINGSTEP: {
    supertypes: ['WORKINGSTEP'],
    attributes: ['its_measurements', 'its_corrections', 'its_lower_error', 'its_upper_error', 'its_pass'],
  },
  MEASUREMENT_EVALUATION: {
    attributes: ['its_id', 'its_measurement_piece', 'reference_frame', 'its_error', 'its_correction'],
  },
  AXIS2_PLACEMENT_3D_MEASUREMENT: {
    supertypes: ['MEASUREMENT_EVALUATION'],
    attributes: ['reference_definition', 'computed_definition'],
  },
  THREE_FACE_CORNER_MEASUREMENT: {
    supertypes: ['AXIS2_PLACEMENT_3D_MEASUREMENT'],
    attributes: ['first_face', 'second_face', 'third_face'],
  },
  SIX_POINT_CORNER_MEASUREMENT: {
    supertypes: ['THREE_FACE_CORNER_MEASUREMENT'],
    attributes: ['its_first_face_probes', 'its_second_face_probes', 'its_third_face_probe'],
  },
  MEASUREMENT_RESULT: {
    attributes: ['its_nominal_geometry', 'its_evaluated_geometry', 'assume_nominal_correct'],
  },
  COMPENSATION_DEFINITION: { attributes: ['its_id', 'description'] },
  SETUP_COMPENSATION: { supertypes: ['COMPENSATION_DEFINITION'], attributes: ['setup_for_correction'] },
  TOOLPATH_COMPENSATION: {
    supertypes: ['COMPENSATION_DEFINITION'],
    attributes: ['paths_for_correction', 'correction_points'],
  },
  FEATURE_PLACEMENT_COMPENSATION: {
    supertypes: ['COMPENSATION_DEFINITION'],
    attributes: ['features_for_correction'],
  },
  COMPENSATION_STAGE: { attributes: ['subtract'] },
  SINGLE_PASS: { supertypes: ['COMPENSATION_STAGE'], attributes: ['correction_ratio'] },
  SEQUENCE_PASS: {
    supertypes: ['COMPENSATION_STAGE'],
    attributes: [
      'its_error',
      'correction_ratio',
      'its_lower_correction',
      'its_upper_correction',
      'its_test_cut',
    ],
  },
  TEST_CUT: { attributes: ['its_target_percentage', 'its_first_cut', 'its_second_cut'] },
} as const;
