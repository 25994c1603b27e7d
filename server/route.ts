import { type DeclareRoute, type HttpRoute, routesOver } from './http/route.ts';
import type { Services } from './services.ts';

export type Route = HttpRoute<Services>;

/** Declares a route of the API. Its answer is given a `RequestContext`. */
export const route: DeclareRoute<Services> = routesOver<Services>();
