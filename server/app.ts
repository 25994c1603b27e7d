import express, { type Express, type RequestHandler, Router } from 'express';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import { raiseLimit } from '../model/limits.ts';
import { accountRoutes } from './accounts/routes.ts';
import { auditRoutes } from './audits/routes.ts';
import { changeRoutes } from './changes/routes.ts';
import { browseRoutes } from './files/browse.ts';
import { serveFile } from './files/serve.ts';
import { GIT_PATH, serveGit } from './git/routes.ts';
import { graphRoutes } from './graph/routes.ts';
import { openApiDocument } from './http/openapi.ts';
import { answerProblems, Problem } from './http/problem.ts';
import { linkRoutes } from './links/routes.ts';
import { modelRoutes } from './models/routes.ts';
import { proposalRoutes } from './proposals/routes.ts';
import { historyRoutes } from './repositories/history.ts';
import { repositoryRoutes } from './repositories/routes.ts';
import { sceneRoutes } from './scenes/routes.ts';
import { searchRoutes } from './search/routes.ts';
import type { Services } from './services.ts';
import { webApp } from './web.ts';
import { webhookRoutes } from './webhooks/routes.ts';

const ROUTES = [
  ...accountRoutes,
  ...repositoryRoutes,
  ...linkRoutes,
  ...modelRoutes,
  ...graphRoutes,
  ...auditRoutes,
  ...webhookRoutes,
  ...historyRoutes,
  ...changeRoutes,
  ...proposalRoutes,
  ...searchRoutes,
  ...browseRoutes,
  ...sceneRoutes,
];

function perMinute(
  { limits }: Services,
  name: 'scriptRunsPerMinute' | 'signInsPerMinute',
  what: string,
): RequestHandler {
  const tooMany = new Problem(
    429,
    'rate-limit',
    `More than ${limits[name]} ${what} in a minute. ${raiseLimit(name)}`,
  );
  return rateLimit({
    windowMs: 60_000,
    limit: limits[name],
    validate: false,
    handler: (_request, _response, next) => next(tooMany),
  });
}

function api(services: Services): Router {
  const signIns = perMinute(services, 'signInsPerMinute', 'passwords were tried');
  const router = Router()
    .post(['/run', '/links'], perMinute(services, 'scriptRunsPerMinute', 'scripts were run'))
    .post(['/session', '/sign-up'], signIns)
    .put('/user/password', signIns)
    .use(express.json({ limit: services.limits.requestBytes }))
    .get('/openapi.json', (_, response) => response.json(openApiDocument(ROUTES)));
  for (const { method, path, handler } of ROUTES) router[method](path, handler(services));
  return router;
}

export function createApp(services: Services): Express {
  return (
    express()
      // Whether the server is reached by HTTPS is for the proxy in front of it to say.
      .use(
        helmet({
          strictTransportSecurity: false,
          // Under no-referrer, a browser would not say that a request comes from this server's own page.
          referrerPolicy: { policy: 'same-origin' },
          contentSecurityPolicy: {
            directives: { upgradeInsecureRequests: null, styleSrc: ["'self'"], fontSrc: ["'self'"] },
          },
        }),
      )
      .get('/healthz', (_, response) => response.json({ status: 'ok' }))
      .use('/api/v1', api(services))
      .all(GIT_PATH, serveGit(services))
      .use(webApp())
      .get(/^\/[^/]+\/[^/]+\/at\/./, serveFile(services))
      .use(() => {
        throw new Problem(404, 'no-route', 'Nothing is served at this address. See /api/v1/openapi.json.');
      })
      .use(answerProblems(services.log))
  );
}
