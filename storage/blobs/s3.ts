import { createHash } from 'node:crypto';
import * as http from 'node:http';
import * as https from 'node:https';
import { Client } from 'minio';
import { chunksAhead, collect, rangedContent } from '../../model/content/content.ts';
import { systemCode } from '../../model/failure.ts';
import { noBlobStore, outageOf } from '../outages.ts';
import type { Blob, Blobs } from './blobs.ts';

export interface Bucket {
  /** `https://HOST:PORT/BUCKET`. */
  url: string;
  accessKey: string;
  secretKey: string;
  region?: string | undefined;
}

/** An upload holds one part in memory. S3 takes 10,000 parts, so a blob may have 160 GiB. */
const PART_BYTES = 16 * 2 ** 20;
const CHUNK_BYTES = 4 * 2 ** 20;

export class S3Blobs implements Blobs {
  readonly #client: Client;
  readonly #bucket: string;

  /** `patienceMs` is how long the server may be silent. */
  constructor({ url, region = 'us-east-1', ...keys }: Bucket, patienceMs: number) {
    const { protocol, hostname, port, pathname } = new URL(url);
    const useSSL = protocol === 'https:';
    const { request, Agent } = useSSL ? https : http;
    this.#bucket = pathname.replaceAll('/', '');
    this.#client = new Client({
      ...keys,
      region,
      useSSL,
      endPoint: hostname.replace(/^\[|\]$/g, ''),
      ...(port && { port: Number(port) }),
      transportAgent: new Agent({ keepAlive: true, timeout: patienceMs }),
      // The client would wait for ever.
      transport: {
        request(options: https.RequestOptions, answer: (response: http.IncomingMessage) => void) {
          const asking = request(options, answer);
          return asking.on('timeout', () => asking.destroy(new Error(`No answer in ${patienceMs} ms`)));
        },
      } as Pick<typeof http, 'request'>,
    });
  }

  async get(key: string): Promise<Blob | undefined> {
    const facts = await asked(
      this.#client.statObject(this.#bucket, key).catch((error: unknown) => {
        if (systemCode(error) !== 'NotFound') throw error;
      }),
    );
    if (!facts) return undefined;
    const { size } = facts;
    const { read } = rangedContent(size, (start, end) =>
      asked(this.#client.getPartialObject(this.#bucket, key, start, end - start).then(collect)),
    );
    return {
      size,
      read,
      chunks: (start = 0, end = size) => chunksAhead(read, start, Math.min(end, size), CHUNK_BYTES),
    };
  }

  /** In parts by hand, because `putObject` resumes any unfinished upload of the key, someone else's too. */
  async put(key: string, chunks: AsyncIterable<Buffer>): Promise<void> {
    const [client, bucket] = [this.#client, this.#bucket];
    const parts: { part: number; etag: string }[] = [];
    let [held, heldBytes] = [[] as Buffer[], 0];
    let uploadID: string | undefined;
    const sendPart = async (): Promise<string> => {
      const bytes = Buffer.concat(held);
      [held, heldBytes] = [[], 0];
      uploadID ??= await client.initiateNewMultipartUpload(bucket, key, {});
      const part = parts.length + 1;
      const { headers } = await client.makeRequestAsyncOmit(
        {
          method: 'PUT',
          bucketName: bucket,
          objectName: key,
          query: `partNumber=${part}&uploadId=${encodeURIComponent(uploadID)}`,
          headers: { 'Content-MD5': createHash('md5').update(bytes).digest('base64') },
        },
        bytes,
      );
      parts.push({ part, etag: headers.etag ?? '' });
      return uploadID;
    };
    try {
      for await (const chunk of chunks) {
        if (heldBytes >= PART_BYTES) await asked(sendPart());
        held.push(chunk);
        heldBytes += chunk.length;
      }
      if (uploadID === undefined) await asked(client.putObject(bucket, key, Buffer.concat(held)));
      else await asked(sendPart().then((id) => client.completeMultipartUpload(bucket, key, id, parts)));
    } catch (error) {
      if (uploadID) await client.abortMultipartUpload(bucket, key, uploadID).catch(() => {});
      throw error;
    }
  }

  async check(): Promise<void> {
    if (!(await asked(this.#client.bucketExists(this.#bucket))))
      throw noBlobStore(new Error('There is no such bucket'));
  }

  /** Another server may be making it at the same moment. */
  async makeBucket(): Promise<void> {
    if (await asked(this.#client.bucketExists(this.#bucket))) return;
    await asked(
      this.#client.makeBucket(this.#bucket).catch((error: unknown) => {
        if (systemCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
      }),
    );
  }
}

function asked<Answer>(question: Promise<Answer>): Promise<Answer> {
  return question.catch((error: unknown) => {
    throw outageOf(error) ?? noBlobStore(error);
  });
}
