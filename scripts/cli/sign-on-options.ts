/** The flags of `serve` that set up sign-on through OpenID Connect. */
import { type Command, InvalidArgumentError } from 'commander';
import { Failure } from '../../model/failure.ts';
import { type GroupRule, ISSUER_FORM, isIssuer, type SignOnSettings } from '../../server/sign-on-settings.ts';
import { isOwnerName } from '../../storage/catalog/accounts.ts';
import { listOf, setting } from './settings.ts';

export interface SignOnOptions {
  oidcIssuer?: string;
  oidcClientId?: string;
  oidcLabel?: string;
  oidcScope?: string[];
  oidcGroupsClaim?: string;
  oidcGroup?: GroupRule[];
  oidcSignUp?: string;
}

/** A group's name may have spaces, commas and equals signs, so only a comma that follows a role ends a rule. */
function parseGroupRules(text: string, earlier: GroupRule[] = []): GroupRule[] {
  const rules = text
    .split(/(?<=:\w+),/)
    .filter(Boolean)
    .map((rule) => {
      const [, group = '', organisation = '', role] =
        /^(.+)=(.+):(read|write|owner)$/.exec(rule.trim()) ?? [];
      if (!isOwnerName(organisation))
        throw new InvalidArgumentError(
          'Write it as GROUP=ORGANISATION:ROLE, where ROLE is read, write or owner.',
        );
      return { group, organisation, role: role as GroupRule['role'] };
    });
  return [...earlier, ...rules];
}

export function withSignOn(command: Command): Command {
  return command
    .addOption(setting('--oidc-issuer <url>', 'an OpenID Connect provider to sign on through'))
    .addOption(setting('--oidc-client-id <id>', "this server's id at the provider"))
    .addOption(setting('--oidc-label <text>', 'what the sign-in page calls the provider'))
    .addOption(
      setting(
        '--oidc-scope <scope>',
        'a scope to ask for besides openid and profile; may be repeated',
      ).argParser(listOf((text) => /^[!-~]+$/.test(text), 'a scope such as groups')),
    )
    .addOption(setting('--oidc-groups-claim <name>', 'the claim that lists groups, if it is not "groups"'))
    .addOption(
      setting(
        '--oidc-group <group=organisation:role>',
        'a membership that a group gives; may be repeated',
      ).argParser(parseGroupRules),
    )
    .addOption(
      setting('--oidc-sign-up <state>', 'whether a first sign-on makes an account; on by default').choices([
        'on',
        'off',
      ]),
    );
}

export function signOnOf(options: SignOnOptions): SignOnSettings | undefined {
  const { oidcIssuer: issuer = '', oidcClientId: clientId } = options;
  const clientSecret = process.env.ANCHORAGE_OIDC_CLIENT_SECRET || undefined;
  if (!issuer && !clientId && !clientSecret && !options.oidcGroup?.length) return undefined;
  if (!isIssuer(issuer))
    throw new Failure('bad-setting', `Sign-on needs --oidc-issuer. Give ${ISSUER_FORM}.`);
  if (!clientId)
    throw new Failure(
      'bad-setting',
      'Sign-on needs --oidc-client-id. Give the id that the provider gave this server.',
    );
  return {
    issuer,
    clientId,
    clientSecret,
    label: options.oidcLabel,
    scopes: options.oidcScope,
    groupsClaim: options.oidcGroupsClaim,
    groups: options.oidcGroup,
    signUp: options.oidcSignUp !== 'off',
  };
}
