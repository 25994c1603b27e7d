import { type DeclareRoute, routesOver } from './http/route.ts';
import type { Services } from './services.ts';

/** Declares a route of the API. Its answer is given a `RequestContext`. */
export const route: DeclareRoute<Services> = routesOver<Services>();
