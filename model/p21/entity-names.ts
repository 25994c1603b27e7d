/** Finds files whose syntax is sound, but which would be read as empty because of how they name their entities. */
import { error } from './diagnostics.ts';
import { schemas } from './header.ts';
import type { Scanner } from './scan.ts';

/**
 * STEP gives each entity a short name besides its long one. A few tell a file that uses them, since every
 * product, shape or assembly needs one of these.
 */
const SHORT_NAME = /^(PRDCT|PRDDFN|SHPRPR|CRTPNT|DRCTN|NAUO)$/;

/** Call it once all the data has been read. */
export function checkEntityNames({ index, interface: file, layout, log }: Scanner): void {
  const { typeNames, rows } = index;
  const short = typeNames.findIndex((name) => SHORT_NAME.test(name));
  if (short >= 0) {
    let row = 0;
    while (row < index.count - 1 && rows.type(row) !== short) row++;
    const message = `The file uses short entity names, such as ${typeNames[short]}, which are not understood. Export it again with long names.`;
    log.add(error('short-names', message, rows.start(row)));
  }

  const named = schemas(file).filter((name) => name.trim() !== '');
  const saysIfc = named.map((name) => /^\s*IFC/i.test(name));
  const reportSchema = (entities: string, examples: string): void => {
    const message = `The file holds ${entities} entities, but FILE_SCHEMA names ${named.join(' and ') || 'no schema'}. Name their schema there, such as ${examples}.`;
    const entry = layout.header.entries[file.header.findIndex(({ type }) => type === 'FILE_SCHEMA')];
    log.add(error('wrong-schema', message, entry?.start ?? 0));
  };
  if (typeNames.includes('IFCPROJECT') && !saysIfc.includes(true)) reportSchema('IFC', 'IFC2X3 or IFC4');
  if (typeNames.includes('PRODUCT_DEFINITION') && saysIfc.includes(true) && !saysIfc.includes(false))
    reportSchema('STEP', 'AUTOMOTIVE_DESIGN');
}
