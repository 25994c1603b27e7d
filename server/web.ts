import express, { Router } from 'express';
import { BUILT } from './built.ts';

const PAGES = /^\/(-\/.*|(?!api\/)[^/]+\/[^/]+(\/|\/(at|-)\/.*)?)?$/;

/** The web app, at the same addresses as the files, for requests that prefer HTML. */
export function webApp(): Router {
  return Router()
    .use(
      '/-/assets',
      express.static(`${BUILT}/assets`, { immutable: true, maxAge: '1y', fallthrough: false }),
    )
    .get(PAGES, (request, response, next) => {
      response.vary('Accept');
      if (request.query.download !== undefined) return next();
      if (request.path !== '/' && request.accepts('application/octet-stream', 'text/html') !== 'text/html')
        return next();
      response.set('Cache-Control', 'no-cache').sendFile('index.html', { root: BUILT });
    });
}
