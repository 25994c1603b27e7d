import { createServer, IncomingMessage, type Server, type ServerOptions, ServerResponse } from 'node:http';
import type { Express } from 'express';

/**
 * Express changes the prototype of each request and response, which makes every later use of them slow.
 * This server makes them with the prototypes that Express wants, so nothing has to change.
 */
export function serverFor(app: Express, options: ServerOptions): Server {
  class AppRequest extends IncomingMessage {}
  class AppResponse extends ServerResponse<AppRequest> {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request);
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response);
  return createServer(
    { ...options, IncomingMessage: AppRequest, ServerResponse: AppResponse as typeof ServerResponse },
    app,
  );
}
