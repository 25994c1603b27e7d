import { Failure } from '../failure.ts';
import { type Diagnostic, isError } from '../p21/diagnostics.ts';
import { schemas } from '../p21/header.ts';
import { toPublishedForm } from '../p21/publish.ts';
import { readStructure } from '../p21/read.ts';
import { typeNameOf } from '../p21/value.ts';
import { writeFile } from '../p21/write.ts';
import { mapAddresses, rebase } from '../resolve/rebase.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { trace } from '../resolve/trace.ts';
import { writeXml } from '../xml/write.ts';

/** One file in the published form of Part 21 or, if `output` ends in `.xml`, of Part 29. There is no text if it has an error. */
export async function convert(
  resolver: Resolver,
  uri: string,
  output: string,
): Promise<{ diagnostics: Diagnostic[]; text?: Iterable<string> }> {
  const source = await resolver.open(uri);
  const diagnostics = (await source.data()).findings.map((finding) => ({ ...finding, uri: source.uri }));
  if (diagnostics.some(isError)) return { diagnostics };
  const toXml = /\.xml$/i.test(output);
  const schema = toXml || source.xml ? await resolver.schemaOf(source) : undefined;
  if (!schema && (toXml || source.xml))
    throw new Failure(
      'no-schema',
      `XML names attributes and Part 21 orders them, so ${source.uri} needs its schema, ${schemas(source.interface).join(' and ')}. Give the .exp file with --schemas.`,
    );
  const published = toPublishedForm(
    await readStructure(source.text, { encoding: source.encoding, limits: resolver.limits }),
  );
  const file = { ...published, ...rebase(published, source.uri, output) };
  if (!toXml || !schema) {
    const numbered =
      source.xml && mapAddresses(file, (address) => address.replace(/(?<!\.xml)#id-(\d+)$/i, '#$1'));
    return { diagnostics, text: [writeFile({ ...file, ...numbered })] };
  }
  const importedTypes = new Map<string, string>();
  for (const { id, item } of published.references) {
    const end = await trace(resolver, item, source);
    if ('instance' in end) importedTypes.set(id, typeNameOf(end.instance));
  }
  return { diagnostics, text: writeXml(file, schema, importedTypes) };
}
