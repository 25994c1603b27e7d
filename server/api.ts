/** The routes below `/api/v1`, and their types. The web app imports only types, and only from this file. */

import { mailAddressRoutes } from './features/accounts/mail-address.ts';
import { accountRoutes } from './features/accounts/routes.ts';
import { activityRoutes } from './features/activity/routes.ts';
import { adminRoutes } from './features/admin/routes.ts';
import { assemblyRoutes } from './features/assemblies/routes.ts';
import { auditRoutes } from './features/audits/routes.ts';
import { backlinkRoutes } from './features/backlinks/routes.ts';
import { changeRoutes } from './features/changes/routes.ts';
import { conformanceRoutes } from './features/conformance/routes.ts';
import { federationRoutes } from './features/federations/routes.ts';
import { browseRoutes } from './features/files/browse.ts';
import { linkRoutes } from './features/links/routes.ts';
import { lockingRoutes } from './features/locking/routes.ts';
import { notificationRoutes } from './features/notifications/routes.ts';
import { operationRoutes } from './features/operations/routes.ts';
import { organisationRoutes } from './features/organisations/routes.ts';
import { passwordResetRoutes } from './features/password-reset/routes.ts';
import { propertyRoutes } from './features/properties/routes.ts';
import { reviewRoutes } from './features/proposals/reviews.ts';
import { proposalRoutes } from './features/proposals/routes.ts';
import { protectionRoutes } from './features/protection/routes.ts';
import { quotaRoutes } from './features/quotas/routes.ts';
import { deletionRoutes } from './features/repositories/deletion-routes.ts';
import { historyRoutes } from './features/repositories/history.ts';
import { offerRoutes } from './features/repositories/offer-routes.ts';
import { repositoryRoutes } from './features/repositories/routes.ts';
import { sceneRoutes } from './features/scenes/routes.ts';
import { searchRoutes } from './features/search/routes.ts';
import { signOnRoutes } from './features/sign-on/routes.ts';
import { thumbnailRoutes } from './features/thumbnails/routes.ts';
import { webhookRoutes } from './features/webhooks/routes.ts';
import { purgeRoutes } from './features/withdrawal/routes.ts';
import { type OpenApiDocument, openApiDocument } from './http/openapi.ts';

export const ROUTES = [
  ...linkRoutes,
  ...accountRoutes,
  ...organisationRoutes,
  ...signOnRoutes,
  ...adminRoutes,
  ...purgeRoutes,
  ...repositoryRoutes,
  ...deletionRoutes,
  ...offerRoutes,
  ...quotaRoutes,
  ...operationRoutes,
  ...backlinkRoutes,
  ...auditRoutes,
  ...webhookRoutes,
  ...notificationRoutes,
  ...mailAddressRoutes,
  ...passwordResetRoutes,
  ...activityRoutes,
  ...historyRoutes,
  ...changeRoutes,
  ...assemblyRoutes,
  ...proposalRoutes,
  ...reviewRoutes,
  ...protectionRoutes,
  ...federationRoutes,
  ...searchRoutes,
  ...browseRoutes,
  ...sceneRoutes,
  ...propertyRoutes,
  ...thumbnailRoutes,
  ...lockingRoutes,
  ...conformanceRoutes,
];

export const API_DOCUMENT = openApiDocument(ROUTES);

type Signatures =
  | NonNullable<(typeof ROUTES)[number]['signature']>
  | { name: 'GET /openapi.json'; parameters: object; body: undefined; answer: OpenApiDocument };

/** The parameters, the body and the answer of each route, by its method and path. */
export type Api = { [Each in Signatures as Each['name']]: Each };

export type { Session } from './features/accounts/responses.ts';
export type { LogEntry, LogPage } from './features/activity/responses.ts';
export type { Account } from './features/admin/responses.ts';
export type { NewerRevision, Occurrence } from './features/assemblies/responses.ts';
export type { Audit, AuditSchedule } from './features/audits/responses.ts';
export type { BacklinkList } from './features/backlinks/responses.ts';
export type { Committed, EarlierWay, EarlierWays, Uploaded } from './features/changes/responses.ts';
export type { Conformance } from './features/conformance/responses.ts';
export type {
  FileInterface,
  InterfaceFunction,
  Population,
  PopulationFile,
  Resolved,
} from './features/links/responses.ts';
export type { Notification } from './features/notifications/responses.ts';
export type { Difference } from './features/operations/responses/difference.ts';
export type { Run, RunStep } from './features/operations/responses/run.ts';
export type {
  PartsList,
  Properties,
  PropertyNames,
  PropertyValues,
} from './features/properties/responses.ts';
export type {
  Comment,
  FollowedPin,
  MergePreview,
  Overlaps,
  PartPlace,
  Pin,
  ProposalSummary,
  Reviews,
} from './features/proposals/responses.ts';
export type { Storage } from './features/quotas/responses.ts';
export type {
  DependentList,
  RepositoryDetail,
  RepositorySummary,
  Tree,
  TreeEntry,
} from './features/repositories/responses.ts';
export type { Scene, SceneNode } from './features/scenes/responses.ts';
export type { SearchResults } from './features/search/responses.ts';
export type { RefusalReason } from './features/sign-on/refusal.ts';
export type { WebhookSummary } from './features/webhooks/responses.ts';
export type { PurgePlan } from './features/withdrawal/responses.ts';
export type { OpenApiOperation } from './http/openapi.ts';
export type { Download } from './http/responses.ts';
export type { Changes } from './http/schemas/changes.ts';
export type { ModelConflict } from './http/schemas/conflicts.ts';
export type { Diagnostic } from './http/schemas/diagnostic.ts';
export type { ApprovalNeed } from './http/schemas/needs.ts';
export type { ProblemBody } from './http/schemas/problem.ts';
export type { JsonSchema } from './http/schemas/schema.ts';
export type { Instance, Tags, Value } from './http/schemas/value.ts';
