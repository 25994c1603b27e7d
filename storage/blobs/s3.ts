import { createHash } from 'node:crypto';
import { chunksAhead, rangedContent } from '../../model/content/content.ts';
import { systemCode } from '../../model/failure.ts';
import { noBlobStore } from '../outages.ts';
import type { Blob, Blobs } from './blobs.ts';
import { type Bucket, S3Connection } from './s3-connection.ts';

/** An upload holds one part in memory. S3 takes 10,000 parts, so a blob may have 160 GiB. */
const PART_BYTES = 16 * 2 ** 20;
const CHUNK_BYTES = 4 * 2 ** 20;

export class S3Blobs implements Blobs {
  readonly #s3: S3Connection;
  readonly #bucket: string;

  /** `patienceMs` is how long the server may be silent. */
  constructor(bucket: Bucket, patienceMs: number) {
    this.#s3 = new S3Connection(bucket, patienceMs);
    this.#bucket = new URL(bucket.url).pathname.replaceAll('/', '');
  }

  async get(key: string): Promise<Blob | undefined> {
    const facts = await this.#s3.ask((client) =>
      client.statObject(this.#bucket, key).catch((error: unknown) => {
        if (systemCode(error) !== 'NotFound') throw error;
      }),
    );
    if (!facts) return undefined;
    const { size } = facts;
    const { read } = rangedContent(size, (start, end) => this.#read(key, size, start, end));
    return {
      size,
      read,
      chunks: (start = 0, end = size) => chunksAhead(read, start, Math.min(end, size), CHUNK_BYTES),
    };
  }

  /** An answer that breaks off is resumed from the byte that it reached. */
  async #read(key: string, size: number, start: number, end: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    let position = start;
    while (position < end)
      await this.#s3.insist(async (client) => {
        const from = position;
        const range = `${from}-${end - 1}`;
        const response = await client.makeRequestAsync(
          { method: 'GET', bucketName: this.#bucket, objectName: key, headers: { range: `bytes=${range}` } },
          '',
          [200, 206],
        );
        const { 'content-range': given = `bytes 0-${size - 1}/${size}` } = response.headers;
        if (given !== `bytes ${range}/${size}`) {
          response.destroy();
          throw new Error(`It gives ${given} of ${key} for bytes ${range}/${size}`);
        }
        try {
          for await (const chunk of response) {
            parts.push(chunk);
            position += chunk.length;
          }
        } catch (error) {
          // If some bytes arrived, the rest is asked for anew, with a fresh timeout.
          if (position === from) throw error;
          return;
        }
        if (position !== end) throw new Error(`It gives ${position - from} bytes of ${key} for ${range}`);
      });
    return Buffer.concat(parts);
  }

  /**
   * Uploads the parts itself, because `putObject` resumes any unfinished upload of the key, someone else's
   * too.
   */
  async put(key: string, chunks: AsyncIterable<Buffer>): Promise<void> {
    const [s3, bucket] = [this.#s3, this.#bucket];
    const parts: { part: number; etag: string }[] = [];
    let [held, heldBytes] = [[] as Buffer[], 0];
    let uploadID: string | undefined;
    const sendPart = async (): Promise<string> => {
      const bytes = Buffer.concat(held);
      [held, heldBytes] = [[], 0];
      uploadID ??= await s3.ask((client) => client.initiateNewMultipartUpload(bucket, key, {}));
      const part = parts.length + 1;
      const request = {
        method: 'PUT',
        bucketName: bucket,
        objectName: key,
        query: `partNumber=${part}&uploadId=${encodeURIComponent(uploadID)}`,
        headers: { 'Content-MD5': createHash('md5').update(bytes).digest('base64') },
      };
      const { headers } = await s3.ask((client) => client.makeRequestAsyncOmit(request, bytes));
      parts.push({ part, etag: headers.etag ?? '' });
      return uploadID;
    };
    try {
      for await (const chunk of chunks) {
        if (heldBytes >= PART_BYTES) await sendPart();
        held.push(chunk);
        heldBytes += chunk.length;
      }
      if (uploadID === undefined)
        await s3.ask((client) => client.putObject(bucket, key, Buffer.concat(held)));
      else {
        const id = await sendPart();
        await s3.ask((client) => client.completeMultipartUpload(bucket, key, id, parts));
      }
    } catch (error) {
      const id = uploadID;
      if (id) await s3.ask((client) => client.abortMultipartUpload(bucket, key, id)).catch(() => {});
      throw error;
    }
  }

  async remove(key: string): Promise<void> {
    await this.#s3.ask((client) => client.removeObject(this.#bucket, key));
  }

  async check(): Promise<void> {
    if (!(await this.#exists())) throw noBlobStore(new Error('There is no such bucket'));
  }

  /** Makes the bucket. Another server may be making it at the same moment. */
  async makeBucket(): Promise<void> {
    if (await this.#exists()) return;
    await this.#s3.ask((client) =>
      client.makeBucket(this.#bucket, this.#s3.region).catch((error: unknown) => {
        if (systemCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
      }),
    );
  }

  #exists(): Promise<boolean> {
    return this.#s3.ask((client) => client.bucketExists(this.#bucket));
  }
}
