import { Additions } from '../../express/additions.ts';
import { judge } from '../../express/check/judge.ts';
import { Instances } from '../../express/instances.ts';
import { Evaluation } from '../../express/run/evaluation.ts';
import type { Schema } from '../../express/schema.ts';
import { SchemaError } from '../../express/tokens.ts';
import { Failure } from '../../failure.ts';
import { raiseLimit } from '../../limits.ts';
import { type Diagnostic, isError, wholeFileError, wholeFileWarning } from '../../p21/diagnostics.ts';
import { schemas as schemaNames } from '../../p21/header.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Member, surveyFrom } from '../../resolve/survey.ts';
import { ARM } from '../../xml/names.ts';
import { checkPaths, falseClaims } from './paths.ts';
import {
  type Family,
  familiesAmong,
  instancesIn,
  type Loaded,
  loadPopulation,
  membersOf,
} from './populations.ts';
import { Tally } from './tally.ts';

export interface Conformance {
  /** Every file that has instances was checked against its schema. */
  checked: boolean;
  /** False if there is an error. Null if there is none, but a file or a rule was not checked. */
  conforms: boolean | null;
  /** The files that were checked. `schema` is null if a file's schema could not be found. */
  files: { uri: string; schema: string | null }[];
  /** Counted per instance. Null if rules were not asked for. */
  rules: { evaluated: number; broken: number; unevaluated: number } | null;
  unevaluated: { rule: string; reason: string; count: number }[];
  /** For Part 29 XML: those of its conformance classes 1 to 4 that it has been shown to be in. */
  classes?: number[];
}

export interface CheckOptions {
  /** False leaves out WHERE and global rules. */
  rules?: boolean | undefined;
  /** False leaves out the faults of syntax and links, for a caller that has them already. */
  syntax?: boolean | undefined;
}

/** The reader only warns of these, but a schema does not allow them. */
const AGAINST_SCHEMA = new Set(['header', 'dangling-reference']);
/** Part 29's syntactic conformance, clause 11.1, does not reach these. */
const BEYOND_SYNTAX = new Set([
  'where-rule',
  'global-rule',
  'unique',
  'inverse',
  'bounds',
  'repeated-member',
  'supertype-constraint',
  'arm-path',
]);

/** Checks the populations of some files against their schemas. */
export async function checkConformance(
  resolver: Resolver,
  uris: string[],
  { rules = true, syntax = true }: CheckOptions = {},
): Promise<{ diagnostics: Diagnostic[]; conformance: Conformance }> {
  const roots: Fragment[] = [];
  for (const uri of uris) roots.push(await resolver.open(uri));
  const members = await surveyFrom(resolver, roots);
  const [tally, found] = [new Tally(resolver.limits.diagnosticsPerCode), [] as Diagnostic[]];
  const schemas = await schemasOf(resolver, members, found);
  const deadline = performance.now() + resolver.limits.rulesMs;
  const { limits } = resolver;
  for (const family of familiesAmong(members)) {
    const population = membersOf(family);
    const used = new Set(population.flatMap(({ fragment }) => schemas.get(fragment) ?? []));
    const loaded = used.size > 0 && (await loadPopulation(resolver, population));
    for (const schema of used) {
      if (!loaded) continue;
      const isOwn = ({ fragment }: Member): boolean => schemas.get(fragment) === schema;
      const instances = new Instances(loaded.graph, schema, additionsIn(loaded, family));
      const [report, isShared] = [tally.reportFor(loaded, schemas, instances), family.shared.some(isOwn)];
      const largest = instancesIn(family.shared) + Math.max(0, ...family.additions.map(instancesIn));
      judge(new Evaluation(instances, limits, deadline), report, {
        populations: family.additions.flatMap((addition, at) => (isShared || addition.some(isOwn) ? at : [])),
        rules,
        refusal:
          largest > limits.ruleInstances
            ? `there are more than ${limits.ruleInstances} instances. ${raiseLimit('ruleInstances')}`
            : undefined,
      });
      for (const { fragment } of population.filter(isOwn)) {
        checkPaths(fragment, loaded, instances, report, tally);
        for (const claim of falseClaims(fragment, loaded, instances).slice(0, limits.diagnosticsPerCode))
          found.push(claim);
      }
    }
  }
  const ofFiles = members.flatMap(({ fragment, diagnostics }) =>
    diagnostics.flatMap((each): Diagnostic[] =>
      schemas.get(fragment) && AGAINST_SCHEMA.has(each.code)
        ? [{ ...each, severity: 'error' }]
        : syntax
          ? [each]
          : [],
    ),
  );
  // The XML reader has reported these already.
  const ofSchemas = (await tally.diagnostics()).filter(
    ({ code, uri }) =>
      code !== 'unknown-entity' || !members.some(({ fragment }) => fragment.uri === uri && fragment.xml),
  );
  const diagnostics = [...ofFiles, ...found, ...ofSchemas];
  return { diagnostics, conformance: summary(members, schemas, diagnostics, tally, rules) };
}

function additionsIn({ files }: Loaded, { additions }: Family): Additions {
  const lastFiles = additions.flatMap((addition) => files.get((addition.at(-1) as Member).fragment) ?? []);
  return new Additions(lastFiles.map(({ first, table }) => first + table.count));
}

/** For the files that have anything to check. Says why where there is none. */
async function schemasOf(
  resolver: Resolver,
  members: Member[],
  diagnostics: Diagnostic[],
): Promise<Map<Fragment, Schema | undefined>> {
  const [schemas, said] = [new Map<Fragment, Schema | undefined>(), new Map<string, Diagnostic>()];
  const ofSchema = ({ uri, line, detail }: SchemaError): Diagnostic => ({
    ...wholeFileError(uri, 'bad-schema', detail),
    line,
  });
  for (const { fragment, data } of members) {
    if (
      !data ||
      data.fatal ||
      (data.instances === 0 && !fragment.interface.header.some(({ type }) => type === ARM))
    )
      continue;
    schemas.set(fragment, undefined);
    const name = schemaNames(fragment.interface).join(' and ');
    try {
      const schema = await resolver.schemaOf(fragment);
      schemas.set(fragment, schema);
      for (const warning of schema?.warnings ?? [])
        said.set(warning.message, { ...ofSchema(warning), severity: 'warning' });
      const message = `Conformance was not checked: no .exp file declares ${name || 'its schema'}. Add one to the repository, or name it with --schemas.`;
      if (!schema && !said.has(name)) said.set(name, wholeFileWarning(fragment.uri, 'no-schema', message));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      said.set(
        error.message,
        error instanceof SchemaError
          ? ofSchema(error)
          : wholeFileError(fragment.uri, error.code, error.message),
      );
    }
  }
  diagnostics.push(...said.values());
  return schemas;
}

function summary(
  members: Member[],
  schemas: Map<Fragment, Schema | undefined>,
  diagnostics: Diagnostic[],
  tally: Tally,
  withRules: boolean,
): Conformance {
  const unevaluated = [...tally.unevaluated.values()].map(({ rule, reason, count }) => ({
    rule,
    reason,
    count,
  }));
  const checked = schemas.size > 0 && ![...schemas.values()].includes(undefined);
  const isThorough =
    checked &&
    withRules &&
    unevaluated.length === 0 &&
    !diagnostics.some(({ code }) => code === 'link-unchecked');
  const errors = diagnostics.filter(isError);
  const xml = members[0]?.fragment.xml;
  const isSyntactic =
    checked &&
    xml?.hasHeader &&
    errors.every(({ code }) => BEYOND_SYNTAX.has(code)) &&
    !diagnostics.some(({ code }) => code === 'unlisted-location');
  const [isAim, isSingle] = [
    isSyntactic && isThorough && errors.every(({ code }) => code === 'arm-path'),
    members.length === 1 && xml?.isRestricted,
  ];
  return {
    checked,
    conforms: errors.length > 0 ? false : isThorough || null,
    files: [...schemas].map(([{ uri }, schema]) => ({ uri, schema: schema?.name ?? null })),
    rules: withRules
      ? {
          evaluated: tally.evaluated,
          broken: tally.broken,
          unevaluated: unevaluated.reduce((sum, { count }) => sum + count, 0),
        }
      : null,
    unevaluated,
    ...(xml && {
      classes: [isSyntactic && isSingle, isAim && isSingle, isSyntactic, isAim].flatMap((isIn, at) =>
        isIn ? at + 1 : [],
      ),
    }),
  };
}
