/** What a route can declare that it answers with, and what its handler then returns. */
import type { Content } from '../../model/content/content.ts';
import type { Schema } from './schemas/schema.ts';

export interface FileResponse {
  mediaType: string;
}

export function fileOfType(mediaType: string): FileResponse {
  return { mediaType };
}

export const REDIRECT = { redirects: true } as const;

export type DeclaredResponse = Schema<unknown> | FileResponse | typeof REDIRECT;

/** The successes of a route, by status. An error is a `Problem`, which any route can throw. */
export type Responses = Partial<Record<200 | 201 | 302, DeclaredResponse>>;

/** An answer that is a file. Without a name it is shown, not saved. */
export class Download {
  readonly content: Content;
  readonly name: string | undefined;
  /** With this, a client that has the file already is not sent it again. It includes its quotes. */
  readonly etag: string | undefined;

  constructor(content: Content, name?: string, etag?: string) {
    this.etag = etag;
    this.content = content;
    this.name = name;
  }
}

/** A JSON answer that is text already, because it comes from a cache or a worker. It is sent as it is. */
export class JsonText<Body> {
  readonly text: Buffer | Content;
  /** It is noted when the text is first sent, so that an answer from a cache is not hashed again. */
  etag: string | undefined;
  /** This exists only for the type checker. */
  declare readonly holds?: [Body];

  constructor(text: Buffer | Content) {
    this.text = text;
  }
}

/** A JSON answer with headers of its own, or from a route that declares more than one status. */
export class Reply<Status extends number, Body> {
  readonly status: Status;
  readonly body: Body;
  readonly headers: Record<string, string>;

  constructor(status: Status, body: Body, headers: Record<string, string> = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
}

export class Redirect {
  readonly location: string;
  readonly headers: Record<string, string | string[]>;

  constructor(location: string, headers: Record<string, string | string[]> = {}) {
    this.location = location;
    this.headers = headers;
  }
}

/** A JSON answer in which a long list may be an iterator, so that its members are made only as they are sent. */
export type Lazy<Body> = {
  [Name in keyof Body]: Body[Name] extends (infer Member)[]
    ? Body[Name] | IteratorObject<Member>
    : Body[Name];
};

type AnswerWith<Status extends number, Declared, IsOnlyStatus> = Declared extends FileResponse
  ? Download
  : Declared extends typeof REDIRECT
    ? Redirect
    : Declared extends Schema<infer Body>
      ? Reply<Status, Body> | (IsOnlyStatus extends true ? Body | Lazy<Body> | JsonText<Body> : never)
      : never;

/** What the handler of a route with these responses may return. */
export type Answer<Declared> = {
  [Status in keyof Declared & number]: AnswerWith<
    Status,
    Declared[Status],
    keyof Declared extends Status ? true : false
  >;
}[keyof Declared & number];

/** What a client reads from a success: its JSON, or else a `Download` or a `Redirect`. */
export type Received<Declared> = Declared extends FileResponse
  ? Download
  : Declared extends typeof REDIRECT
    ? Redirect
    : Declared extends Schema<infer Body>
      ? Body
      : never;
