/** Calls the HTTP API. A route is named by its method and path, and the server's routes give all the types. */
import type { Api, Download } from '../../server/api.ts';
import { type Query, request, withQuery } from './request.ts';

export type RouteName = keyof Api;
export type AnswerOf<Name extends RouteName> = Api[Name]['answer'];
export type BodyOf<Name extends RouteName> = Api[Name]['body'];

export type DownloadRoute = {
  [Name in RouteName]: AnswerOf<Name> extends Download ? Name : never;
}[RouteName];
export type JsonRoute = Exclude<RouteName, DownloadRoute>;

/** The parameters of the path and of the query, by name, and the `body` if the route takes one. */
export type InputOf<Name extends RouteName> = Api[Name]['parameters'] &
  (BodyOf<Name> extends undefined ? { body?: never } : { body: BodyOf<Name> });

/** Fills a route's path with its parameters. Those that the path does not name go into the query. */
export function urlOf<Name extends RouteName>(route: Name, parameters: Api[Name]['parameters']): string {
  const { body: _, ...query }: Query = { ...parameters };
  const path = route.slice(route.indexOf(' ') + 1).replace(/:(\w+)/g, (_, name: string) => {
    const value = query[name];
    delete query[name];
    return encodeURIComponent(value ?? '');
  });
  return withQuery(`/api/v1${path}`, query);
}

export async function send<Name extends JsonRoute>(
  route: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<AnswerOf<Name>> {
  return (await call(route, input, signal)).json();
}

export function download<Name extends DownloadRoute>(
  route: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<Response> {
  return call(route, input, signal);
}

function call<Name extends RouteName>(
  route: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<Response> {
  const method = route.slice(0, route.indexOf(' '));
  const content = method !== 'GET' && {
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(input.body ?? {}),
  };
  return request(urlOf(route, input), { method, signal, ...content });
}
