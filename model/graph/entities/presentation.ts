/** The entities of styles and of tessellated shapes. `attributes.ts` explains the form of the table. */
export const PRESENTATION_ENTITIES = {
  OVER_RIDING_STYLED_ITEM: { supertypes: ['STYLED_ITEM'], attributes: ['over_ridden_style'] },
  CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM: {
    supertypes: ['OVER_RIDING_STYLED_ITEM'],
    attributes: ['style_context'],
  },
  PRESENTATION_STYLE_ASSIGNMENT: { attributes: ['styles'] },
  PRESENTATION_STYLE_BY_CONTEXT: {
    supertypes: ['PRESENTATION_STYLE_ASSIGNMENT'],
    attributes: ['style_context'],
  },
  SURFACE_STYLE_USAGE: { attributes: ['side', 'style'] },
  SURFACE_STYLE_TRANSPARENT: { attributes: ['transparency'] },
  PRE_DEFINED_ITEM: { attributes: ['name'] },

  TESSELLATED_SOLID: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['items', 'geometric_link'] },
  TESSELLATED_SHELL: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['items', 'topological_link'] },
  TESSELLATED_FACE: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['coordinates', 'pnmax', 'normals', 'geometric_link'],
  },
  TRIANGULATED_FACE: { supertypes: ['TESSELLATED_FACE'], attributes: ['pnindex', 'triangles'] },
  COMPLEX_TRIANGULATED_FACE: {
    supertypes: ['TESSELLATED_FACE'],
    attributes: ['pnindex', 'triangle_strips', 'triangle_fans'],
  },
  TESSELLATED_SURFACE_SET: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['coordinates', 'pnmax', 'normals'],
  },
  TRIANGULATED_SURFACE_SET: { supertypes: ['TESSELLATED_SURFACE_SET'], attributes: ['pnindex', 'triangles'] },
  COMPLEX_TRIANGULATED_SURFACE_SET: {
    supertypes: ['TESSELLATED_SURFACE_SET'],
    attributes: ['pnindex', 'triangle_strips', 'triangle_fans'],
  },
  TESSELLATED_CURVE_SET: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['coordinates', 'line_strips'] },
  TESSELLATED_EDGE: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['coordinates', 'geometric_link', 'line_strip'],
  },
  TESSELLATED_POINT_SET: { supertypes: ['REPRESENTATION_ITEM'], attributes: ['coordinates', 'point_list'] },
  TESSELLATED_VERTEX: {
    supertypes: ['REPRESENTATION_ITEM'],
    attributes: ['coordinates', 'topological_link', 'point_index'],
  },
} as const;
