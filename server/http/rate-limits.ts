import type { RequestHandler } from 'express';
import { rateLimit } from 'express-rate-limit';
import { raiseLimit } from '../../model/limits.ts';
import type { ServerLimits } from '../limits.ts';
import { Problem } from './problem.ts';

const COUNTED = {
  requestsPerMinute: 'requests were sent',
  writesPerMinute: 'changes were sent',
  scriptRunsPerMinute: 'scripts were run',
  signInsPerMinute: 'passwords were tried',
  signOnsPerMinute: 'steps of signing on were taken',
};

/** Limits how many requests each client address may send to this server in a minute. */
export function perMinute(limits: ServerLimits, name: keyof typeof COUNTED): RequestHandler {
  const tooMany = new Problem(
    'rate-limit',
    `More than ${limits[name]} ${COUNTED[name]} in a minute. ${raiseLimit(name)}`,
  );
  return rateLimit({
    windowMs: 60_000,
    limit: limits[name],
    validate: false,
    // Every request counts against `requestsPerMinute`, so that limit saves the time of setting headers.
    legacyHeaders: name !== 'requestsPerMinute',
    handler(_request, response, next) {
      if (!response.get('Retry-After')) response.set('Retry-After', '60');
      next(tooMany);
    },
  });
}
