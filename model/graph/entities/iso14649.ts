/** The entities of ISO 14649's first edition. `attributes.ts` explains the form of the table. */
export const ISO_14649_ENTITIES = {
  // Workplans and their steps.
  PROJECT: {
    attributes: ['its_id', 'main_workplan', 'its_workpieces', 'its_owner', 'its_release', 'its_status'],
  },
  EXECUTABLE: { attributes: ['its_id'] },
  WORKPLAN: {
    supertypes: ['EXECUTABLE'],
    attributes: ['its_elements', 'its_channel', 'its_setup', 'its_effect'],
  },
  SETUP: { attributes: ['its_id', 'its_origin', 'its_secplane', 'its_workpiece_setup'] },
  WORKPIECE_SETUP: {
    attributes: ['its_workpiece', 'its_origin', 'its_offset', 'its_restricted_area', 'its_instructions'],
  },
  DISPLAY_MESSAGE: { supertypes: ['EXECUTABLE'], attributes: ['its_text'] },
  WORKINGSTEP: { supertypes: ['EXECUTABLE'], attributes: ['its_secplane'] },
  MACHINING_WORKINGSTEP: {
    supertypes: ['WORKINGSTEP'],
    attributes: ['its_feature', 'its_operation', 'its_effect'],
  },
  RAPID_MOVEMENT: { supertypes: ['WORKINGSTEP', 'OPERATION'] },
  RETURN_HOME: { supertypes: ['RAPID_MOVEMENT'] },
  MANUFACTURING_FEATURE: { attributes: ['its_id', 'its_workpiece', 'its_operations'] },
  TWO5D_MANUFACTURING_FEATURE: { supertypes: ['MANUFACTURING_FEATURE'], attributes: ['feature_placement'] },

  // Operations and their conditions.
  OPERATION: { attributes: ['its_toolpath', 'its_tool_direction'] },
  MACHINING_OPERATION: {
    supertypes: ['OPERATION'],
    attributes: [
      'its_id',
      'retract_plane',
      'start_point',
      'its_tool',
      'its_technology',
      'its_machine_functions',
    ],
  },
  TECHNOLOGY: { attributes: ['feedrate', 'feedrate_reference'] },
  MILLING_TECHNOLOGY: {
    supertypes: ['TECHNOLOGY'],
    attributes: ['cutspeed', 'spindle', 'feedrate_per_tooth'],
  },
  TURNING_TECHNOLOGY: {
    supertypes: ['TECHNOLOGY'],
    attributes: ['spindle_speed', 'feedrate_per_revolution'],
  },
  CONST_SPINDLE_SPEED: { attributes: ['rot_speed'] },
  CONST_CUTTING_SPEED: { attributes: ['speed', 'max_speed'] },
  MILLING_MACHINE_FUNCTIONS: {
    attributes: ['coolant', 'coolant_pressure', 'mist', 'through_spindle_coolant'],
  },

  // Toolpaths.
  TOOLPATH_LIST: { attributes: ['its_list'] },
  TOOLPATH: {
    attributes: ['its_priority', 'its_type', 'its_speed', 'its_technology', 'its_machine_functions'],
  },
  FEEDSTOP: { supertypes: ['TOOLPATH'], attributes: ['dwell'] },
  TRAJECTORY: { supertypes: ['TOOLPATH'], attributes: ['its_direction'] },
  CUTTER_LOCATION_TRAJECTORY: {
    supertypes: ['TRAJECTORY'],
    attributes: ['basiccurve', 'its_toolaxis', 'surface_normal'],
  },

  // Tools.
  MACHINING_TOOL: { attributes: ['its_id'] },
  CUTTING_TOOL: {
    supertypes: ['MACHINING_TOOL'],
    attributes: ['its_tool_body', 'its_cutting_edge', 'overall_assembly_length'],
  },
  MILLING_MACHINE_TOOL_BODY: { attributes: ['dimension', 'number_of_teeth'] },
  MILLING_TOOL_DIMENSION: { attributes: ['diameter'] },

  // Probing.
  TOUCH_PROBING: { supertypes: ['WORKINGSTEP', 'OPERATION'], attributes: ['measured_offset'] },
  WORKPIECE_PROBING: {
    supertypes: ['TOUCH_PROBING'],
    attributes: ['start_position', 'its_workpiece', 'its_direction', 'expected_value'],
  },
  NC_VARIABLE: { attributes: ['its_name', 'initial_value'] },
  TOLERANCED_LENGTH_MEASURE: { attributes: ['theoretical_size', 'implicit_tolerance'] },
} as const;
