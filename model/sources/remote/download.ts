import type { IncomingMessage } from 'node:http';
import { type Content, rangedContent } from '../../content/content.ts';
import { Spool } from '../../content/spool.ts';
import { Failure } from '../../failure.ts';
import { type Limits, raiseLimit } from '../../limits.ts';
import { semaphore } from '../../semaphore.ts';
import type { Answer, Client } from './client.ts';
import { IdleTimeout } from './request.ts';

/** Up to this size, a second request would cost more than reading on. */
const SMALL_BYTES = 256 * 1024;
/** Long enough for a reader that wants the data too to ask for it. */
const LINGER_MS = 100;

/**
 * A body that is fetched only as far as it is read. The connection is dropped when reading stops, and made
 * again if it resumes. Each byte is received for good once, so the bytes checked are the bytes used.
 */
export class Download {
  readonly #client: Client;
  readonly #limits: Limits;
  readonly #url: URL;
  readonly #size: number | undefined;
  readonly #version: string;
  readonly #spool = new Spool();
  readonly #limited = semaphore(1);
  readonly #onWhole: (content: Content) => Promise<void>;
  #connection: { response: IncomingMessage; chunks: AsyncIterator<Buffer>; position: number } | undefined;
  #linger: NodeJS.Timeout | undefined;
  #whole: Content | undefined;

  constructor(
    client: Client,
    limits: Limits,
    { url, response }: Answer,
    onWhole: (content: Content) => Promise<void> = async () => {},
  ) {
    this.#client = client;
    this.#limits = limits;
    this.#url = url;
    this.#size = announcedSize(response);
    this.#version = versionOf(response);
    this.#onWhole = onWhole;
    this.#connection = { response, chunks: response[Symbol.asyncIterator](), position: 0 };
  }

  async content(): Promise<Content> {
    const size = this.#size;
    await this.#fetchUpTo(size === undefined ? Number.POSITIVE_INFINITY : Math.min(size, SMALL_BYTES));
    return (
      this.#whole ??
      rangedContent(size as number, async (start, end) => {
        if (end > this.#spool.size) await this.#fetchUpTo(end);
        return this.#spool.read(start, end);
      })
    );
  }

  async whole(): Promise<Content> {
    await this.#fetchUpTo(Number.POSITIVE_INFINITY);
    return this.#whole as Content;
  }

  #fetchUpTo(end: number): Promise<void> {
    return this.#limited(async () => {
      clearTimeout(this.#linger);
      try {
        await this.#client.waitingFor(this.#url, () => this.#pullWithRetries(end));
      } catch (error) {
        this.#hangUp();
        throw error;
      }
      if (this.#connection) this.#linger = setTimeout(() => this.#hangUp(), LINGER_MS);
    });
  }

  async #pullWithRetries(end: number): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        // A read of the last byte goes one step further, to see that the body really ends there.
        while (!this.#whole && (this.#spool.size < end || end === this.#size)) await this.#pull();
        return;
      } catch (error) {
        if (
          error instanceof Failure ||
          error instanceof IdleTimeout ||
          attempt >= this.#limits.remoteAttempts
        )
          throw error;
        this.#hangUp();
      }
    }
  }

  async #pull(): Promise<void> {
    const connection = this.#connection ?? (await this.#reconnect());
    const { remoteBytes } = this.#limits;
    if (Math.max(this.#size ?? 0, connection.position) > remoteBytes) throw tooLarge(this.#url, remoteBytes);
    const { done, value: chunk } = await connection.chunks.next();
    if (done) {
      if (connection.position !== this.#spool.size) throw this.#changed();
      this.#hangUp();
      this.#whole = await this.#spool.content();
      return this.#onWhole(this.#whole);
    }
    this.#client.received(chunk.length);
    const seen = Math.min(this.#spool.size - connection.position, chunk.length);
    if (
      seen > 0 &&
      !chunk.subarray(0, seen).equals(await this.#spool.read(connection.position, connection.position + seen))
    )
      throw this.#changed();
    connection.position += chunk.length;
    if (seen < chunk.length) await this.#spool.append(chunk.subarray(seen));
  }

  /** From the start again, since few hosts give a validator that would make a range safe. */
  async #reconnect(): Promise<{ chunks: AsyncIterator<Buffer>; position: number }> {
    const { response } = await this.#client.get(this.#url);
    this.#connection = { response, chunks: response[Symbol.asyncIterator](), position: 0 };
    if (versionOf(response) !== this.#version) throw this.#changed();
    return this.#connection;
  }

  #hangUp(): void {
    this.#connection?.response.destroy();
    this.#connection = undefined;
  }

  #changed(): Failure {
    return new Failure('unreachable', `${this.#url.href} changed while it was being read. Try again.`);
  }
}

export function tooLarge(url: URL, remoteBytes: number): Failure {
  return new Failure(
    'refused',
    `${url.href} is larger than ${remoteBytes} bytes. ${raiseLimit('remoteBytes')}`,
  );
}

/** What must stay the same for two answers to be parts of one body. */
function versionOf({ headers }: IncomingMessage): string {
  return JSON.stringify([headers['content-length'], headers.etag, headers['content-encoding']]);
}

function announcedSize({ headers: { 'content-length': length } }: IncomingMessage): number | undefined {
  return length === undefined ? undefined : Number(length);
}
