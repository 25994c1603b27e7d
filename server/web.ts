import { fileURLToPath } from 'node:url';
import express, { Router } from 'express';

/** This module runs from the source tree and from `dist`; the built app is in `dist` either way. */
const BUILT = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../dist/web' : '../web', import.meta.url),
);
const PAGES = /^\/(-\/.*|(?!api\/)[^/]+\/[^/]+(\/|\/at\/.*)?)?$/;

/** The web app, at the same addresses as the files, for requests that prefer HTML. */
export function webApp(): Router {
  return Router()
    .use(
      '/-/assets',
      express.static(`${BUILT}/assets`, { immutable: true, maxAge: '1y', fallthrough: false }),
    )
    .get(PAGES, (request, response, next) => {
      response.vary('Accept');
      if (request.path !== '/' && request.accepts('application/octet-stream', 'text/html') !== 'text/html')
        return next();
      response.set('Cache-Control', 'no-cache').sendFile('index.html', { root: BUILT });
    });
}
