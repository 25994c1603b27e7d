import type { RequestHandler } from 'express';
import helmet from 'helmet';

/** Tells browsers what not to do with an answer. */
export function guardingHeaders(): RequestHandler {
  const forPages = helmet({
    // Whether the server is reached by HTTPS is for the proxy in front of it to say.
    strictTransportSecurity: false,
    // Under no-referrer, a browser would not say that a request comes from this server's own page.
    referrerPolicy: { policy: 'same-origin' },
    contentSecurityPolicy: {
      directives: {
        upgradeInsecureRequests: null,
        // The decoder of compressed meshes is WebAssembly.
        scriptSrc: ["'self'", "'wasm-unsafe-eval'"],
        styleSrc: ["'self'"],
        fontSrc: ["'self'"],
      },
    },
  });
  return (request, response, next) => {
    if (!request.url.startsWith('/api/')) return forPages(request, response, next);
    // The API serves no page, so it forbids everything, in fewer headers.
    response.setHeader('Content-Security-Policy', "default-src 'none'; frame-ancestors 'none'; sandbox");
    response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
    response.setHeader('X-Content-Type-Options', 'nosniff');
    next();
  };
}
