/** What an excerpt of annotations tells its mesher. The numbers are those of instances in the excerpt. */
export interface AnnotationPlan {
  annotations: { id: string; occurrences: number[]; context: number }[];
}

export function isAnnotationPlan(plan: unknown): plan is AnnotationPlan {
  return typeof plan === 'object' && plan !== null && 'annotations' in plan;
}
