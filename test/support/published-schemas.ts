import { readFileSync } from 'node:fs';
import { compileSchema } from '../../model/express/compile.ts';
import { parseSchemas } from '../../model/express/parse.ts';
import { defaultLimits } from '../../model/limits.ts';
import { CORPUS } from './corpus.ts';

export const STEP_SCHEMAS = [
  '242_n8324_mim_lf',
  'ap238-aim-long',
  'AP214E3_2010',
  'ap203e2_mim_lf',
  'ap203',
  'pdm_schema_12',
];

export function entitiesIn(file) {
  const path = `${CORPUS}schemas/${file}.exp`;
  const [declaration] = parseSchemas(readFileSync(path, 'latin1'), path, defaultLimits);
  const { names } = compileSchema(declaration, () => undefined).scope;
  return [...names.values()].filter(({ kind }) => kind === 'entity');
}
