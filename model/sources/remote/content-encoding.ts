/** Undoes the compression that a host applied for the journey, so that digests cover the file itself. */
import type { IncomingHttpHeaders } from 'node:http';
import type { Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import type { Content } from '../../content/content.ts';
import { decompress, ExpansionBudget } from '../../content/expansion.ts';
import { Spool } from '../../content/spool.ts';
import { Failure } from '../../failure.ts';
import type { Limits } from '../../limits.ts';
import type { Client } from './client.ts';
import { tooLarge } from './download.ts';

export interface Encoded {
  asked: URL;
  /** The address that answered, after any redirects. */
  url: URL;
  /** The content codings, in the order in which they were applied. */
  codings: string[];
  body: Content;
}

/** Hosts also write such words as `utf-8` and `aws-chunked` there, which say nothing of the bytes. */
const CODING = /^(gzip|deflate|br|zstd|compress|dcb|dcz|aes128gcm)$/;
const MOST_CODINGS = 3;
const NAMED_AS_GZIP = /\.(gz|stpz|stpxz)$/i;
const GZIP_OR_ZIP = /^(1f8b|504b)/;

export function codingsOf({ 'content-encoding': list = '' }: IncomingHttpHeaders): string[] {
  const words = list.toLowerCase().split(',');
  return words.map((word) => word.trim().replace(/^x-/, '')).filter((word) => CODING.test(word));
}

export async function decoded(encoded: Encoded, client: Client, limits: Limits): Promise<Content> {
  const { asked, url, codings, body } = encoded;
  const refusal = (cause: string): Failure =>
    new Failure('refused', `${url.href} comes with Content-Encoding: ${codings.join(', ')}. ${cause}`);
  const unknown = refusal(`Have its host use gzip, deflate or br, at most ${MOST_CODINGS} times.`);
  if (codings.length > MOST_CODINGS) throw unknown;
  const isNamedAsGzip = [asked, url].some(({ pathname }) => NAMED_AS_GZIP.test(pathname));
  const budget = new ExpansionBudget(body.size ?? 0, limits);
  let content = body;
  for (const [layer, coding] of [...codings.entries()].reverse()) {
    const inflater = inflaterFor(coding, await content.read(0, 2));
    if (!inflater) throw unknown;
    const plain = new Spool();
    // Some hosts label a stored gzip file as encoded. If nothing compressed is inside, that layer is the file.
    let mayBeTheFile = isNamedAsGzip && layer === 0 && coding === 'gzip';
    for await (const chunk of inflated(content, inflater, budget, refusal)) {
      if (mayBeTheFile && !GZIP_OR_ZIP.test(chunk.toString('hex', 0, 2)))
        return { ...content, storedSize: body.size };
      mayBeTheFile = false;
      if (plain.size + chunk.length > limits.remoteBytes) throw tooLarge(url, limits.remoteBytes);
      client.hold(chunk.length);
      await plain.append(chunk);
    }
    content = await plain.content();
  }
  return { ...content, storedSize: body.size };
}

async function* inflated(
  content: Content,
  inflater: Transform,
  budget: ExpansionBudget,
  refusal: (cause: string) => Failure,
): AsyncIterable<Buffer> {
  try {
    for await (const chunk of decompress(content.chunks(), inflater)) {
      budget.spend(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Failure ? refusal(error.message) : error;
  }
}

function inflaterFor(coding: string, head: Buffer): Transform | undefined {
  if (coding === 'gzip') return createGunzip();
  if (coding === 'br') return createBrotliDecompress();
  if (coding !== 'deflate') return undefined;
  // The standard has a zlib header before the data, but some hosts leave it out.
  const hasHeader = head.length === 2 && (head.readUInt8(0) & 0x0f) === 8 && head.readUInt16BE(0) % 31 === 0;
  return hasHeader ? createInflate() : createInflateRaw();
}
