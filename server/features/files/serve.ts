import type { Request, RequestHandler } from 'express';
import { fileUri, parseFileAddress } from '../../hosted/address.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { isHeldByClient, requireMatch } from '../../http/preconditions.ts';
import { Problem } from '../../http/problem.ts';
import { contextOf } from '../../http/request.ts';
import { sendChunks } from '../../http/send.ts';
import type { Services } from '../../services.ts';

/** A file's exact bytes, always as a type that no browser runs. */
export function serveFile(services: Services): RequestHandler {
  return async (request, response) => {
    const asked = parseFileAddress(request.path);
    const file = asked && (await new Snapshot(await contextOf(services, request)).find(asked));
    if (!file)
      throw new Problem(
        'no-file',
        'There is no such file, or it is private. Check the address and your token.',
      );
    const { address, content } = file;
    // A client tells files apart by their final addresses. No redirect is permanent, since a name can come back.
    const final = fileUri('', address);
    if (final !== fileUri('', asked))
      return response.set('Cache-Control', 'no-store').redirect(final + request.url.replace(/^[^?]*/, ''));

    const etag = `"${content.key}"`;
    const lifetime =
      address.revision === file.commit && !content.awaits ? 'max-age=31536000, immutable' : 'no-cache';
    if (request.query.download !== undefined) response.attachment(address.path.at(-1));
    response
      .vary('Authorization')
      .vary('Cookie')
      .set({
        'Content-Type': /\.(stp|step|stpnc|p21)$/i.test(request.path)
          ? 'model/step'
          : 'application/octet-stream',
        'Content-Security-Policy': "default-src 'none'; sandbox",
        'Cache-Control': `${file.isPublic ? 'public' : 'private'}, ${lifetime}`,
        'Accept-Ranges': 'bytes',
        ETag: etag,
      });
    requireMatch(request, etag);
    if (isHeldByClient(request, etag)) return void response.status(304).end();

    const ranges = wantsPart(request, etag, content.size)
      ? request.range(content.size, { combine: true })
      : undefined;
    if (ranges === -1) {
      response.set('Content-Range', `bytes */${content.size}`);
      throw new Problem('bad-range', `The file has ${content.size} bytes. Ask for a range within them.`);
    }
    const range = typeof ranges === 'object' && ranges.length === 1 ? ranges[0] : undefined;
    const { start, end } = range ?? { start: 0, end: content.size - 1 };
    if (range) response.status(206).set('Content-Range', `bytes ${start}-${end}/${content.size}`);
    response.set('Content-Length', String(end + 1 - start));
    if (request.method === 'HEAD') return void response.end();
    await sendChunks(content.chunks(start, end + 1), response);
  };
}

/** Units other than bytes are ignored, and asking for more last bytes than there are means the whole file. */
function wantsPart(request: Request, etag: string, size: number): boolean {
  const range = request.get('range') ?? '';
  const lastBytes = Number(/^bytes=-(\d+)$/.exec(range)?.[1] ?? 0);
  return range.startsWith('bytes=') && lastBytes <= size && (request.get('if-range') ?? etag) === etag;
}
