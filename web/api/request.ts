import type { ProblemBody } from '../../server/api.ts';

/** An answer of the server with an error status. */
export class Problem extends Error {
  readonly status: number;
  /** This is empty if the answer came from something other than the server, such as a proxy. */
  readonly body: Partial<ProblemBody>;

  constructor(status: number, body: Partial<ProblemBody>) {
    super(body.detail ?? `The server answered with status ${status}.`);
    this.status = status;
    this.body = body;
  }
}

export const UNREACHABLE = 'The server cannot be reached. Check that it is running, then try again.';

export function isNotFound(error: unknown): error is Problem {
  return error instanceof Problem && error.status === 404;
}

export type Query = Record<string, string | number | null | undefined>;

/** Adds a query string to a path, leaving out parameters that are empty. */
export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export async function request(path: string, options: RequestInit = {}): Promise<Response> {
  const response = await fetch(path, { ...options, mode: 'same-origin' }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  throw new Problem(response.status, await response.json().catch(() => ({})));
}
