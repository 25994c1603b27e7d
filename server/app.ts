import express, { type Express, Router } from 'express';
import { accountRoutes } from './features/accounts/routes.ts';
import { auditRoutes } from './features/audits/routes.ts';
import { backlinkRoutes } from './features/backlinks/routes.ts';
import { changeRoutes } from './features/changes/routes.ts';
import { conformanceRoutes } from './features/conformance/routes.ts';
import { browseRoutes } from './features/files/browse.ts';
import { serveFile } from './features/files/serve.ts';
import { GIT_PATH, serveGit } from './features/git/routes.ts';
import { lfs } from './features/lfs/router.ts';
import { linkRoutes } from './features/links/routes.ts';
import { explainDamage } from './features/monitoring/damage.ts';
import { named, observe } from './features/monitoring/observe.ts';
import { type Monitoring, monitoringRoutes } from './features/monitoring/routes.ts';
import { operationRoutes } from './features/operations/routes.ts';
import { proposalRoutes } from './features/proposals/routes.ts';
import { historyRoutes } from './features/repositories/history.ts';
import { repositoryRoutes } from './features/repositories/routes.ts';
import { sceneRoutes } from './features/scenes/routes.ts';
import { searchRoutes } from './features/search/routes.ts';
import { webhookRoutes } from './features/webhooks/routes.ts';
import { purgeRoutes } from './features/withdrawal/routes.ts';
import { guardingHeaders } from './http/headers.ts';
import { openApiDocument } from './http/openapi.ts';
import { readableFrom } from './http/other-origins.ts';
import { answerProblems, Problem } from './http/problem.ts';
import { perMinute } from './http/rate-limits.ts';
import type { Services } from './services.ts';
import { webApp } from './web.ts';

const ROUTES = [
  ...linkRoutes,
  ...accountRoutes,
  ...purgeRoutes,
  ...repositoryRoutes,
  ...operationRoutes,
  ...backlinkRoutes,
  ...auditRoutes,
  ...webhookRoutes,
  ...historyRoutes,
  ...changeRoutes,
  ...proposalRoutes,
  ...searchRoutes,
  ...browseRoutes,
  ...sceneRoutes,
  ...conformanceRoutes,
];

const FILE_PATH = /^\/[^/]+\/[^/]+\/at\/./;

function api(services: Services): Router {
  const signIns = perMinute(services.limits, 'signInsPerMinute');
  const scriptRuns = perMinute(services.limits, 'scriptRunsPerMinute');
  const router = Router()
    .post(['/run', '/links'], scriptRuns)
    .get(['/nc', '/gcode'], scriptRuns)
    .post(['/session', '/sign-up'], signIns)
    .put('/user/password', signIns)
    .use(express.json({ limit: services.limits.requestBytes }));
  for (const { method, path, handler } of ROUTES) router[method](path, handler(services));
  return router.get('/openapi.json', (_, response) => response.json(openApiDocument(ROUTES)));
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
      throw new Problem(404, 'no-route', 'Nothing is served at this address. See /api/v1/openapi.json.');
    })
    .use(explainDamage(services))
    .use(answerProblems(services.log));
}
