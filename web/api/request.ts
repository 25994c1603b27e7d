import { currentToken, setToken } from './token.ts';

interface ProblemBody {
  detail?: string;
  message?: string;
  title?: string;
  reason?: string;
}

/** The server answered, and said no. */
export class Problem extends Error {
  readonly status: number;
  /** Why an address does not resolve, or why the linker refuses. */
  readonly reason: string | undefined;

  constructor(status: number, body: ProblemBody) {
    super(body.detail ?? body.message ?? body.title ?? `The server answered with status ${status}.`);
    this.status = status;
    this.reason = body.reason;
  }
}

export function isNotFound(error: unknown): error is Problem {
  return error instanceof Problem && error.status === 404;
}

interface RequestOptions {
  /** Makes the request a POST of this JSON. */
  body?: unknown;
  token?: string | null;
}

export async function request(path: string, options: RequestOptions = {}): Promise<Response> {
  const { body, token = currentToken() } = options;
  const headers = new Headers();
  if (token) headers.set('Authorization', `Bearer ${token}`);
  if (body !== undefined) headers.set('Content-Type', 'application/json');
  const response = await fetch(path, {
    method: body === undefined ? 'GET' : 'POST',
    headers,
    body: JSON.stringify(body),
    // The token goes nowhere else, and a 401 does not open the browser's own password prompt.
    mode: 'same-origin',
    credentials: 'omit',
  }).catch(() => {
    throw new Error('The server cannot be reached. Check that it is running, then try again.');
  });
  if (response.ok) return response;
  // A token that stopped working would otherwise hide the public repositories too.
  if (response.status === 401 && token !== null && token === currentToken()) setToken(null);
  throw new Problem(response.status, await response.json().catch(() => ({})));
}

export async function api<Result>(route: string, options?: RequestOptions): Promise<Result> {
  return (await request(`/api/v1${route}`, options)).json();
}
