import { described, literal, MESSAGE, named, object, optional } from '../../../http/schemas/schema.ts';

export const RELEASE_STANDING = named(
  'ReleaseStanding',
  object({
    state: described(
      'With none the file claims no release, and with unbound it claims one without a record of its geometry.',
      literal('none', 'unbound', 'released', 'withdrawn', 'unverified'),
    ),
    reason: optional(described('Why the release is withdrawn, or cannot be verified.', MESSAGE)),
  }),
);
