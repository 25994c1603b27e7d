import express, { type Request, Router } from 'express';
import { BUILT } from './built.ts';

/**
 * The addresses of the web app's pages. The pattern captures nothing, since Express refuses a captured part
 * whose escapes are not UTF-8.
 */
const PAGES = /^\/(?:-\/.*|(?!api(?:\/|$))[^/]+(?:\/|\/[^/]+(?:\/|\/(?:at|-)\/.*)?)?)?$/;
/** How `Accept` starts when Java's HttpURLConnection fetches anything. The rest differs between versions. */
const JAVA_DEFAULT = 'text/html, image/gif, image/jpeg,';

/** A browser's first choice is HTML. A program that merely puts up with HTML wants the file. */
function wantsPage(request: Request): boolean {
  if (request.get('accept')?.startsWith(JAVA_DEFAULT)) return false;
  return /^(text\/html|application\/xhtml\+xml)$/i.test(request.accepts()[0] ?? '');
}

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
      if (request.path !== '/' && !wantsPage(request)) return next();
      response.set('Cache-Control', 'no-cache').sendFile('index.html', { root: BUILT });
    });
}
