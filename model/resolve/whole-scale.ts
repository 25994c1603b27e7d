/**
 * What counts as noise depends on the whole model. So the master of an extract (`summary/extract.ts`) states the
 * scale of the model that it was taken from. No file that is kept has this entity.
 *
 *     !WHOLE_SCALE(1.E-7,25.4,4.);
 */
import type { Entity } from '../p21/value.ts';
import { jointScale, NO_SCALE, type Scale } from '../product/sameness/precision.ts';
import type { Model } from './assemble.ts';

export const WHOLE_SCALE = '!WHOLE_SCALE';

export function scaleEntity({ finest, unit, digits }: Scale): Entity {
  return { type: WHOLE_SCALE, parameters: [finest, unit, digits] };
}

export function wholeScaleOf(...models: Model[]): Scale {
  return models
    .flatMap(({ root }) => root.interface.header)
    .flatMap(({ type, parameters: [finest, unit, digits] }) =>
      type === WHOLE_SCALE &&
      typeof finest === 'number' &&
      typeof unit === 'number' &&
      typeof digits === 'number'
        ? { finest, unit, digits }
        : [],
    )
    .reduce(jointScale, NO_SCALE);
}
