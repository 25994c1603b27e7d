import express, { type Express, Router } from 'express';
import { API_DOCUMENT, ROUTES } from './api.ts';
import { serveFile } from './features/files/serve.ts';
import { GIT_PATH, serveGit } from './features/git/routes.ts';
import { lfs } from './features/lfs/router.ts';
import { explainDamage } from './features/monitoring/damage.ts';
import { named, observe } from './features/monitoring/observe.ts';
import { type Monitoring, monitoringRoutes } from './features/monitoring/routes.ts';
import { guardingHeaders } from './http/headers.ts';
import { readableFrom } from './http/other-origins.ts';
import { answerProblems, Problem } from './http/problem.ts';
import { perMinute } from './http/rate-limits.ts';
import type { Services } from './services.ts';
import { webApp } from './web.ts';

const FILE_PATH = /^\/[^/]+\/[^/]+\/at\/./;

function api(services: Services): Router {
  const signIns = perMinute(services.limits, 'signInsPerMinute');
  const signOns = perMinute(services.limits, 'signOnsPerMinute');
  const scriptRuns = perMinute(services.limits, 'scriptRunsPerMinute');
  const router = Router()
    .post(['/run', '/links'], scriptRuns)
    .get(['/nc', '/gcode'], scriptRuns)
    .post(['/session', '/sign-up', '/new-password'], signIns)
    .post('/sign-on', signOns)
    .get('/sign-on/callback', signOns)
    .put(['/user/password', '/user/mail'], signIns)
    .post('/password-reset', signIns)
    .use(express.json({ limit: services.limits.requestBytes }));
  for (const { method, path, handler } of ROUTES) router[method](path, handler(services));
  return router.get('/openapi.json', (_, response) => response.json(API_DOCUMENT));
}

/** `proxies` are the addresses whose X-Forwarded headers are believed. Pages of `allowOrigins` may read. */
export function createApp(
  services: Services,
  monitoring: Monitoring,
  proxies: string[],
  allowOrigins: string[] = [],
): Express {
  const writes = perMinute(services.limits, 'writesPerMinute');
  return express()
    .disable('x-powered-by')
    .set('trust proxy', proxies.length > 0 && proxies)
    .use(observe(services.log, monitoring.metrics))
    .use(guardingHeaders())
    .get(['/healthz', '/readyz', '/metrics'], monitoringRoutes(services, monitoring))
    .all([/^\/api\/v1\//, FILE_PATH], readableFrom(allowOrigins))
    .use(perMinute(services.limits, 'requestsPerMinute'))
    .use((request, response, next) =>
      request.method === 'GET' || request.method === 'HEAD' ? next() : writes(request, response, next),
    )
    .use('/api/v1', api(services))
    .use(lfs(services))
    .all(GIT_PATH, named('git'), serveGit(services))
    .use(webApp())
    .get(FILE_PATH, named('file'), serveFile(services))
    .use(() => {
      throw new Problem('no-route', 'Nothing is served at this address. See /api/v1/openapi.json.');
    })
    .use(explainDamage(services))
    .use(answerProblems(services.log));
}
