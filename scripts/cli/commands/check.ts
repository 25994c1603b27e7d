import type { Command } from 'commander';
import { Failure } from '../../../model/failure.ts';
import type { Conformance } from '../../../model/operations/check/check.ts';
import type { GeometryCheck } from '../../../model/operations/check/geometry.ts';
import { type Diagnostic, isError } from '../../../model/p21/diagnostics.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { schemaFilesIn } from '../../../model/resolve/schema-source.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { diagnosticLines, print } from '../report.ts';

type Options = CommonOptions & { strict?: boolean; geometry?: boolean; rules: boolean };

const UNCHECKED: Conformance = { checked: false, conforms: null, files: [], rules: null, unevaluated: [] };

/** If no schema can be found, only the file itself is read. */
async function check(
  resolver: Resolver,
  address: string,
  options: Options,
): Promise<{ diagnostics: Diagnostic[]; conformance: Conformance }> {
  const file = await resolver.open(toUrl(address).href);
  // A faulty schema counts as found, so that the check reports its faults.
  const hasSchema = (): Promise<unknown> =>
    resolver
      .schemaOf(file)
      .catch((error: unknown) => (error instanceof Failure ? true : Promise.reject(error)));
  if (options.schemas) await schemaFilesIn(options.schemas);
  if (options.schemas || (await hasSchema()))
    return (await import('../../../model/operations/check/check.ts')).checkConformance(resolver, [file.uri], {
      rules: options.rules,
    });
  return {
    diagnostics: (await file.data()).findings.map((finding) => ({ ...finding, uri: file.uri })),
    conformance: UNCHECKED,
  };
}

function verdictLines({ conforms, files, rules, classes }: Conformance, failed: boolean): string[] {
  const schemas = [...new Set(files.flatMap(({ schema }) => schema ?? []))].join(', ');
  if (schemas === '')
    return [
      `The ${files.length > 0 ? 'model' : 'syntax'} ${failed ? 'has errors' : 'is readable'}. Conformance to a schema was not checked.`,
    ];
  const unchecked = files.filter(({ schema }) => !schema).length;
  return [
    `Checked against ${schemas}: ${files.length - unchecked} of ${files.length} files.`,
    rules
      ? `Rules: ${rules.evaluated} evaluated, ${rules.broken} broken, ${rules.unevaluated} could not be evaluated.`
      : 'Rules were not evaluated.',
    ...(classes ? [`Part 29 conformance classes: ${classes.join(', ') || 'none'}.`] : []),
    conforms === false || failed
      ? 'The model does not conform.'
      : conforms
        ? 'The model conforms.'
        : 'No error was found, but not everything was checked.',
  ];
}

function geometryLine({ compared, differing, notCompared }: GeometryCheck): string {
  return compared + notCompared === 0
    ? 'The export states no validation properties, so its geometry was not checked.'
    : `Validation properties: ${compared} compared with the geometry, ${differing} differing, ${notCompared} not compared.`;
}

export function addCheckCommand(program: Command): void {
  command(program, 'check <address>', "check a file's syntax and, with schemas, its population's conformance")
    .option('--strict', 'make every departure from the standard an error')
    .option('--no-rules', 'leave out WHERE and global rules')
    .option('--geometry', 'compare the volumes, areas and centroids that the export states with its geometry')
    .action(async (address: string, options: Options) => {
      const resolver = resolverFor(options);
      const { diagnostics: ofText, conformance } = await check(resolver, address, options);
      const measured = options.geometry
        ? await (await import('../../../model/operations/check/geometry.ts')).checkGeometry(
            resolver,
            toUrl(address).href,
          )
        : undefined;
      const found = [...ofText, ...(measured?.diagnostics ?? [])];
      const diagnostics = options.strict
        ? found.map((each) => ({ ...each, severity: 'error' as const }))
        : found;
      const failed = diagnostics.some(isError);
      print(
        {
          json: { diagnostics, conformance, geometry: measured?.geometry },
          lines: [
            ...diagnosticLines(diagnostics),
            ...verdictLines(conformance, options.strict ? ofText.length > 0 : ofText.some(isError)),
            ...(measured ? [geometryLine(measured.geometry)] : []),
          ],
          failed,
        },
        options.json,
      );
    });
}
