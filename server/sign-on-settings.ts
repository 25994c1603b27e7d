import type { Access } from '../storage/catalog/repositories.ts';

/** Whoever has this group at the provider has this role in this organisation. */
export interface GroupRule {
  group: string;
  organisation: string;
  role: Access;
}

/** An OpenID Connect provider, and this server's registration with it. */
export interface SignOnSettings {
  issuer: string;
  clientId: string;
  /** A public client has none. */
  clientSecret?: string | undefined;
  /** What the sign-in page calls the provider. The default is its host's name. */
  label?: string | undefined;
  /** Scopes to ask for besides `openid` and `profile`. */
  scopes?: string[] | undefined;
  /** The claim that lists a person's groups. The default is `groups`. */
  groupsClaim?: string | undefined;
  groups?: GroupRule[] | undefined;
  /** Whether someone who signs on for the first time gets an account. The default is true. */
  signUp?: boolean | undefined;
}

export const ISSUER_FORM = 'an https address such as https://id.example.com';

/** Plain HTTP would show the client's secret to the network, so it is only for a provider on this machine. */
export function isIssuer(text: string): boolean {
  const url = URL.parse(text);
  if (
    !url ||
    url.username ||
    url.password ||
    url.search ||
    url.hash ||
    url.pathname.includes('/.well-known/')
  )
    return false;
  return (
    url.protocol === 'https:' ||
    (url.protocol === 'http:' && ['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname))
  );
}
