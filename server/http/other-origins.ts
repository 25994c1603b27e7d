import type { RequestHandler } from 'express';

const READING = ['GET', 'HEAD'];

const PREFLIGHT_ANSWER = {
  'Access-Control-Allow-Methods': READING.join(', '),
  'Access-Control-Allow-Headers':
    'Accept, Authorization, Cache-Control, Content-Type, If-Match, If-None-Match, If-Range, Range',
  'Access-Control-Max-Age': '600',
};

const EXPOSED = 'Accept-Ranges, Content-Disposition, Content-Range, ETag, Retry-After';

/** Lets pages of these origins, or of any for `*`, read as a visitor or with a token (CORS). */
export function readableFrom(origins: string[]): RequestHandler {
  const forAll = origins.includes('*');
  return (request, response, next) => {
    if (origins.length === 0) return next();
    response.vary('Origin');
    const origin = request.get('origin');
    const announced = request.method === 'OPTIONS' ? request.get('access-control-request-method') : undefined;
    // An answer to a cookie is never marked as readable, so no cache can hand it to another page either.
    const isAllowed =
      origin !== undefined &&
      (forAll || origins.includes(origin)) &&
      READING.includes(announced ?? request.method) &&
      request.get('cookie') === undefined;
    if (!isAllowed) return next();
    response.set('Access-Control-Allow-Origin', forAll ? '*' : origin);
    if (announced) return void response.status(204).set(PREFLIGHT_ANSWER).end();
    response.set('Access-Control-Expose-Headers', EXPOSED);
    next();
  };
}
