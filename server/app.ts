import express, { type Express, Router } from 'express';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import { raiseLimit } from '../model/limits.ts';
import { accountRoutes } from './accounts/routes.ts';
import { auditRoutes } from './audits/routes.ts';
import { serveFile } from './files/serve.ts';
import { GIT_PATH, serveGit } from './git/routes.ts';
import { graphRoutes } from './graph/routes.ts';
import { openApiDocument } from './http/openapi.ts';
import { answerProblems, Problem } from './http/problem.ts';
import { linkRoutes } from './links/routes.ts';
import { modelRoutes } from './models/routes.ts';
import { repositoryRoutes } from './repositories/routes.ts';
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
];

function api(services: Services): Router {
  const { requestBytes, scriptRunsPerMinute: limit } = services.limits;
  const tooMany = new Problem(
    429,
    'rate-limit',
    `More than ${limit} scripts were run in a minute. ${raiseLimit('scriptRunsPerMinute')}`,
  );
  const router = Router()
    .post(
      ['/run', '/links'],
      rateLimit({
        windowMs: 60_000,
        limit,
        validate: false,
        handler: (_request, _response, next) => next(tooMany),
      }),
    )
    .use(express.json({ limit: requestBytes }))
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
