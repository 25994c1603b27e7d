import * as http from 'node:http';
import * as https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, type ClientOptions } from 'minio';
import { systemCode } from '../../model/failure.ts';
import { noBlobStore, outageOf } from '../outages.ts';
import { type Keys, type RoleKind, roleKeys } from './s3-roles.ts';

export type Bucket = {
  /** `https://HOST:PORT/BUCKET`. */
  url: string;
  region?: string | undefined;
} & (Keys | { role: RoleKind });

const PASSING_STATUSES = new Set([408, 429, 499, 500, 502, 503, 504, 520]);
const LOST_CONNECTION = new Set<unknown>(['ECONNRESET', 'ECONNREFUSED', 'EPIPE']);
const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

/** The server cannot answer just now. */
class Busy extends Error {}

/** Asks one S3 server, with valid keys, and again after a fault that may pass. */
export class S3Connection {
  readonly region: string;
  readonly #patienceMs: number;
  readonly #options: ClientOptions;
  readonly #keys: () => Promise<Keys>;

  /** `patienceMs` is how long the server may be silent. */
  constructor(bucket: Bucket, patienceMs: number) {
    const { protocol, hostname, port } = new URL(bucket.url);
    const useSSL = protocol === 'https:';
    const { request, Agent } = useSSL ? https : http;
    this.region = bucket.region ?? 'us-east-1';
    this.#patienceMs = patienceMs;
    this.#keys = 'role' in bucket ? roleKeys(bucket.role, this.region, patienceMs) : async () => bucket;
    this.#options = {
      region: this.region,
      useSSL,
      endPoint: hostname.replace(/^\[|\]$/g, ''),
      ...(port && { port: Number(port) }),
      transportAgent: new Agent({ keepAlive: true, timeout: patienceMs }),
      // The client would wait for ever on a silent server, and would write its own retries to the console.
      transport: {
        request(options: https.RequestOptions, answer: (response: http.IncomingMessage) => void) {
          const asking = request(options, (response) => {
            if (!PASSING_STATUSES.has(response.statusCode ?? 0)) return answer(response);
            asking.emit('error', new Busy(`It answers ${response.statusCode}`));
            response.destroy();
          });
          return asking.on('timeout', () => asking.destroy(new Error(`No answer in ${patienceMs} ms`)));
        },
      } as Pick<typeof http, 'request'>,
    };
  }

  /** Gives up after a few quick attempts, so that an outage is reported at once. */
  ask<Answer>(question: (client: Client) => Promise<Answer>): Promise<Answer> {
    return this.#attempt(question, ATTEMPTS);
  }

  /** Use this for work that is under way. It goes on trying for as long as the server may be silent. */
  insist<Answer>(question: (client: Client) => Promise<Answer>): Promise<Answer> {
    return this.#attempt(question, Number.POSITIVE_INFINITY);
  }

  async #attempt<Answer>(question: (client: Client) => Promise<Answer>, attempts: number): Promise<Answer> {
    const deadline = performance.now() + this.#patienceMs;
    for (let attempt = 1; ; attempt++) {
      const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS);
      try {
        // A client holds one set of keys. It costs nothing to make, since the connections are the agent's.
        const { accessKey, secretKey, sessionToken } = await this.#keys();
        return await question(new Client({ ...this.#options, accessKey, secretKey, sessionToken }));
      } catch (error) {
        const mayPass = error instanceof Busy || LOST_CONNECTION.has(systemCode(error));
        if (!mayPass || attempt >= attempts || performance.now() + pauseMs > deadline)
          throw outageOf(error) ?? noBlobStore(error);
      }
      await sleep(pauseMs);
    }
  }
}
