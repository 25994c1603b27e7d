import type { X509Certificate } from 'node:crypto';
import type { FairQueue } from '../model/fair-queue.ts';
import type { Sandbox } from '../sandbox/isolate/pool.ts';
import type { Stores } from '../storage/installation/open.ts';
import type { CommitContext } from './commits/context.ts';
import type { Uploads } from './commits/uploads.ts';
import type { Resolutions } from './hosted/resolutions.ts';
import type { RequestFacts, RequestServices } from './http/request.ts';
import type { SignOnSettings } from './sign-on-settings.ts';
import type { MailSettings } from './work/mail/settings.ts';
import type { Meshes } from './work/meshes/meshes.ts';

/**
 * Everything that lives as long as the server. Only routes and the files that start the server take it whole.
 * A function below them names the part that it needs, with `Pick` or with one of its layer's contexts.
 */
export interface Services extends Stores, RequestServices, Omit<CommitContext, keyof RequestFacts> {
  sandbox: Sandbox;
  meshes: Meshes;
  /** For questions that are answered on the event loop, and whose cost grows with what is stored. */
  inquiries: FairQueue;
  /** Thumbnails wait here before they wait for a model worker, so that they never take all of anyone's turns. */
  thumbnails: FairQueue;
  uploads: Uploads;
  resolutions: Resolutions;
  /** It is undefined if the server sends no mail. */
  mail: MailSettings | undefined;
  /** Whether anyone may make an account. */
  signUp: boolean;
  oidc: SignOnSettings | undefined;
  /** The certificates that signatures are checked against. */
  trust: X509Certificate[];
  /** The cron pattern for repositories that have no audit schedule of their own. */
  auditSchedule: string;
}

/** What a route is given: the services, and the facts of one request. */
export interface RequestContext extends Services, RequestFacts {}
