import type { Request, RequestHandler } from 'express';
import type { Logger } from 'pino';
import type { Metrics } from './metrics.ts';

/** The status that proxies give a request whose client left before the answer. */
const ABANDONED = 499;

function routeOf({ route }: Request, named: unknown): string {
  return String(named ?? (typeof route?.path === 'string' ? route.path : 'other'));
}

/** Counts and logs each request. No header, query or body is logged, nor the id in a route's path. */
export function observe(log: Logger, metrics: Metrics): RequestHandler {
  return (request, response, next) => {
    const started = performance.now();
    response.on('close', () => {
      const { method } = request;
      const { user, code, problemId, repository, route: named } = response.locals;
      const [route, ms] = [routeOf(request, named), performance.now() - started];
      const status = response.headersSent ? response.statusCode : ABANDONED;
      metrics.requests.observe({ method, route, status }, ms / 1000);
      const level = status < 400 && (method === 'GET' || method === 'HEAD') ? 'debug' : 'info';
      if (log.isLevelEnabled(level))
        log[level](
          { method, route, repository, status, code, problemId, ms: Math.round(ms), user, ip: request.ip },
          'request',
        );
    });
    next();
  };
}

/** Names the handlers that follow it, for a path that is a regular expression. */
export function named(route: string): RequestHandler {
  return (_request, response, next) => {
    response.locals.route = route;
    next();
  };
}
