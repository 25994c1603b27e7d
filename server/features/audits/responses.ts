import { COMMIT_FAULT, FINDING_FIELDS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  named,
  nullable,
  object,
  optional,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const AUDIT_FINDING = named(
  'AuditFinding',
  object({
    ...FINDING_FIELDS,
    uri: STRING,
    new: optional(described('Whether the audit before this one lacked the finding.', BOOLEAN)),
  }),
);

export const AUDIT = named(
  'Audit',
  object({
    id: STRING,
    status: literal('queued', 'running', 'done'),
    cause: literal('schedule', 'request', 'override', 'commit'),
    at: TIME,
    finishedAt: nullable(TIME),
    commit: nullable(STRING),
    ok: described('This is null until the audit is done.', nullable(BOOLEAN)),
    files: INTEGER,
    conformance: described('How far the files were checked against schemas.', STRING),
    found: described('How many findings there were, which may be more than are kept.', INTEGER),
    diagnostics: array(AUDIT_FINDING),
    mended: described('The findings of the audit before this one that have gone.', array(AUDIT_FINDING)),
  }),
);
export type Audit = TypeOf<typeof AUDIT>;

const SCHEDULE_FIELDS = {
  schedule: described('A cron pattern in UTC, or `off`.', STRING),
  next: nullable(TIME),
};

export const AUDIT_SCHEDULE = named('AuditSchedule', object(SCHEDULE_FIELDS));
export type AuditSchedule = TypeOf<typeof AUDIT_SCHEDULE>;

export const AUDIT_LIST = named('AuditList', object({ audits: array(AUDIT), ...SCHEDULE_FIELDS }));

const OVERRIDE = named(
  'Override',
  object({ user: STRING, ref: STRING, commit: nullable(STRING), faults: array(COMMIT_FAULT), at: TIME }),
);
export type Override = TypeOf<typeof OVERRIDE>;

export const OVERRIDE_LIST = named('OverrideList', object({ overrides: array(OVERRIDE) }));
