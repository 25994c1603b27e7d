/** Assemblies whose parts are in files of their own, as CAD systems write them. */
import { stepExport } from './designs.ts';

export const WEDGE = { title: 'wedge', size: [10, 20, 30] };
export const PIN = { title: 'pin', size: [2, 2, 9] };

const spelled = (text) =>
  `'${text.replaceAll('\\', '\\\\').replace(/\P{ASCII}/gu, (letter) => `\\X2\\${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}\\X0\\`)}'`;

export const frameWith = (...parts) => ({
  title: 'frame',
  uses: parts.map((part, at) => ({ part, at: [100 * (at + 1), 0, 0] })),
});

/** Adds instances to an export. `write` is given the names of one product's definition and representation. */
export function withInstances(text, title, write) {
  const userOf = (type, used) => new RegExp(`(#\\d+) ?= ?${type}\\([^;]*${used}[,)]`).exec(text)[1];
  const product = userOf('PRODUCT', `'${title}'`);
  const definition = userOf('PRODUCT_DEFINITION', userOf('PRODUCT_DEFINITION_FORMATION', product));
  const shape = userOf('PRODUCT_DEFINITION_SHAPE', definition);
  const representation = new RegExp(`SHAPE_DEFINITION_REPRESENTATION\\(${shape},(#\\d+)`).exec(text)[1];
  const highest = Math.max(...text.match(/(?<=#)\d+/g));
  const more = write({ definition, representation }).replace(
    /@(\d+)/g,
    (_, at) => `#${highest + Number(at)}`,
  );
  return text.replace(/ENDSEC;\s*END-ISO/, (end) => `${more}\n${end}`);
}

/** `definesShape` adds the property by which most exporters say that the file has the product's shape. */
export const citing = (text, title, name, { folder = '', definesShape = false } = {}) =>
  withInstances(
    text,
    title,
    ({ definition, representation }) =>
      `@1=DOCUMENT_FILE(${spelled(name)},'',$,$,'',$);@2=APPLIED_DOCUMENT_REFERENCE(@1,'',(${definition}));
@3=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT(${spelled(name)},$,@4,(@1));@4=EXTERNAL_SOURCE(IDENTIFIER(${spelled(folder)}));
${definesShape ? `@5=PROPERTY_DEFINITION('','',@1);@6=PROPERTY_DEFINITION_REPRESENTATION(@5,${representation});` : ''}`,
  );

/** A frame with a stub for each title, which names that file. */
export const stubbed = (files, options?) =>
  Object.entries(files).reduce(
    (text, [title, name]) => citing(text, title, name, options),
    stepExport(frameWith(...Object.keys(files).map((title) => ({ title })))),
  );
