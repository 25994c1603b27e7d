/** The files that products cite as documents go into an archive as they are, since the data that names them is not rewritten. */
import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileError, wholeFileWarning } from '../../p21/diagnostics.ts';
import { citationsIn } from '../../product/external-references.ts';
import { titleOf } from '../../product/outline.ts';
import { openCited } from '../../resolve/cited-files.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Member } from '../../resolve/survey.ts';
import { lastSegment } from '../../sources/address.ts';
import type { StoredFile } from '../../sources/source.ts';

/** Drawings, native models, and parts that are ZIP files themselves, with a warning for each that is left out. */
export async function citedFiles(
  resolver: Resolver,
  members: Member[],
): Promise<{ files: StoredFile[]; diagnostics: Diagnostic[] }> {
  const [files, diagnostics] = [new Map<string, StoredFile>(), [] as Diagnostic[]];
  for (const { fragment: holder, data } of members)
    for (const { product, files: cited } of data ? await citationsIn(data) : [])
      for (const file of cited) {
        // What another host has stays there. Nor may a mere document fetch a file from above its model's folder.
        const addresses = file.addresses.filter(
          (address) => !URL.canParse(address) && (file.isShape || !address.startsWith('../')),
        );
        if (addresses.length === 0) continue;
        try {
          const { address } = await openCited(resolver, holder, { ...file, addresses });
          const stored = await resolver.stored(resolver.target(holder, address));
          files.set(stored.uri, stored);
        } catch (error) {
          if (!(error instanceof Failure)) throw error;
          // The survey has reported a stub's shape, and a part may cite the very file that it is in.
          if (product.isEmpty ? file.isShape : file.format === 'step') continue;
          const message = `${file.name}, a document of ${titleOf(product)}, is not packed. ${error.message}`;
          diagnostics.push(wholeFileWarning(holder.uri, 'not-packed', message));
        }
      }
  return { files: [...files.values()], diagnostics };
}

/** An archive has no two names that differ only in capitals, and none that Windows forbids. No stub can follow such a change. */
export function renamedParts(members: Member[], paths: Map<string, string>): Diagnostic[] {
  return members.flatMap(({ externals }) =>
    externals.flatMap(({ fragment: { uri }, stub }) => {
      const name = paths.get(uri)?.replace(/.*\//s, '');
      if (name === undefined || name === lastSegment(uri).normalize()) return [];
      const message = `It would be packed as ${name}, where ${titleOf(stub)} cannot find it. Give it another name, and export the assembly again.`;
      return [wholeFileError(uri, 'not-packed', message)];
    }),
  );
}
