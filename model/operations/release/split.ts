/** Splits a model, and then brings the release that its master file may carry up to date. */
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { collect, memoryContent } from '../../content/content.ts';
import { writeWhole } from '../../content/file.ts';
import { behindLinks } from '../../content/staging.ts';
import { Failure, noneOnFailure } from '../../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { editInterface } from '../../p21/edit.ts';
import { RELEASE } from '../../release/record.ts';
import { type Settled, settleRelease } from '../../release/settle.ts';
import { claimsRelease, isUnbound } from '../../release/standing.ts';
import { unsignedText } from '../../resolve/editable.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { Resolver } from '../../resolve/resolver.ts';
import { folderSource } from '../../sources/folder-source.ts';
import { MASTER } from '../../sources/source.ts';
import { type SplitResult, split } from '../split/split.ts';

export async function splitAndSettle(
  resolver: Resolver,
  uri: string,
  options: Parameters<typeof split>[2],
): Promise<SplitResult> {
  const masterUri = pathToFileURL(join(resolve(options.output), MASTER)).href;
  const before = folderResolver(resolver, masterUri, uri);
  const earlier = await before.open(masterUri).catch(noneOnFailure);
  // A release with no record is bound to the geometry that the folder has before this split.
  const wasUnbound = earlier !== undefined && isUnbound(earlier.interface);
  const { header: bound = [] } = wasUnbound ? await settleRelease(before, masterUri, 'keep') : {};
  const result = await split(resolver, uri, options);

  const after = folderResolver(resolver, masterUri, uri);
  const master = await after.open(masterUri);
  if (!claimsRelease(master.interface.anchors)) return result;
  const needsRecord = isUnbound(master.interface);
  if (needsRecord && result.written.length + result.removed.length === 0) return result;
  const header = [...master.interface.header, ...bound.filter(({ type }) => needsRecord && type === RELEASE)];
  const recorded = memoryContent(await collect(editInterface(master.text, master.interface, { header })));
  const settled = await settleRelease(
    after.with(masterUri, recorded),
    masterUri,
    wasUnbound ? 'doubt' : 'keep',
  );
  // A newer digest alone is no reason to change the master.
  const isIdle = !needsRecord && isDeepStrictEqual(settled.anchors, master.interface.anchors);
  const ofSignatures = isIdle ? [] : await rewrite(master, result.root, settled);
  return {
    ...result,
    written: isIdle ? result.written : [...new Set([...result.written, result.root])],
    diagnostics: [...result.diagnostics, ...settled.diagnostics, ...ofSignatures],
  };
}

async function rewrite(master: Fragment, path: string, { header, anchors }: Settled): Promise<Diagnostic[]> {
  const text = await unsignedText(master, true);
  await writeWhole(behindLinks(path), [
    await collect(editInterface(text, master.interface, { header, anchors })),
  ]);
  const message = 'Its release has changed, so its signatures are gone. Sign it again.';
  return text === master.text ? [] : [wholeFileWarning(master.uri, 'signature-dropped', message)];
}

/** Reads the folder as it is now. Other files are read only for a local model, since a server's folder is scratch. */
function folderResolver(resolver: Resolver, masterUri: string, modelUri: string): Resolver {
  const [top, folder] = [new URL('.', masterUri).href, folderSource()];
  return new Resolver({
    limits: resolver.limits,
    source: {
      async open(url) {
        if (url.href.startsWith(top)) return folder.open(url);
        if (modelUri.startsWith('file:')) return resolver.stored(url.href);
        throw new Failure(
          'refused',
          'The master file names a file outside its folder. Check it with an audit.',
        );
      },
    },
  });
}
