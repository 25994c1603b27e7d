import express, { Router } from 'express';
import { LFS_TYPE } from '../../http/problem.ts';
import type { Services } from '../../services.ts';
import { lockRoutes } from './locks.ts';
import { objectRoutes } from './objects.ts';

export const LFS_ROUTES = [...objectRoutes, ...lockRoutes];

/** Git LFS, below a repository's address and below the one for its proposals. */
export function lfs(services: Services): Router {
  const json = express.json({ type: [LFS_TYPE, 'application/json'], limit: services.limits.requestBytes });
  const endpoint = Router({ mergeParams: true }).use((request, response, next) => {
    response.type(LFS_TYPE).locals.isLfs = true;
    // The client labels an upload by what it seems to hold, which may be JSON.
    return request.method === 'POST' ? json(request, response, next) : next();
  });
  for (const { method, path, handler } of LFS_ROUTES) endpoint[method](path, handler(services));
  return Router().use(
    /^\/(?<owner>[^/]+)\/(?<repo>[^/]+?)(?:\/(?<proposals>proposals))?\.git\/info\/lfs/,
    endpoint,
  );
}
