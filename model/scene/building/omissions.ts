import type { Omission } from '../geometry.ts';

/** An IFC object as its user knows it. `id` is what its pieces are named by. */
export interface Named {
  id: string;
  title: string;
  type: string;
}

/** `problem` goes on with a sentence that starts with the object. */
export function omissionOf({ id, title, type }: Named, code: string, problem: string): Omission {
  const label = title === '' || title === type ? id : `"${title}" (${id})`;
  return { code, message: `The ${type} ${label} ${problem}.`, object: id };
}
