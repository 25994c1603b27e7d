import type { ExchangeFile } from '../p21/read.ts';
import { is, partsOf } from '../p21/value.ts';

/** An instance of a type, with the instance that each of that type's parameters names, if it names one. */
export interface Links {
  id: string;
  to: (string | undefined)[];
}

export async function linksOfType(file: ExchangeFile, type: string): Promise<Links[]> {
  const found: Links[] = [];
  for (const id of await file.idsOfType(type)) {
    const instance = await file.instance(id);
    const part = instance && partsOf(instance).find((each) => each.type === type);
    if (part)
      found.push({ id, to: part.parameters.map((value) => (is(value, 'ref') ? value.ref : undefined)) });
  }
  return found;
}
