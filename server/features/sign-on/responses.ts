import {
  BOOLEAN,
  described,
  named,
  nullable,
  object,
  STRING,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const SIGN_ON = named(
  'SignOn',
  object({
    provider: described('What the provider is called, or null if the server has none.', nullable(STRING)),
    linked: described("Whether the caller's account is tied to someone at a provider.", BOOLEAN),
  }),
);
export type SignOn = TypeOf<typeof SIGN_ON>;

export const SIGN_ON_START = named(
  'SignOnStart',
  object({ url: described("The provider's page, to which the browser must go.", STRING) }),
);
