import type { Command } from 'commander';
import { Failure } from '../../../model/failure.ts';
import type { Conformance } from '../../../model/operations/check/check.ts';
import { type Diagnostic, isError } from '../../../model/p21/diagnostics.ts';
import { schemaFilesIn } from '../../../model/resolve/schema-source.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { diagnosticLines, print } from '../report.ts';

type Options = CommonOptions & { strict?: boolean; rules: boolean };

const UNCHECKED: Conformance = { checked: false, conforms: null, files: [], rules: null, unevaluated: [] };

/** If no schema can be found, only the file itself is read. */
async function check(
  address: string,
  options: Options,
): Promise<{ diagnostics: Diagnostic[]; conformance: Conformance }> {
  const resolver = resolverFor(options);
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

export function addCheckCommand(program: Command): void {
  command(program, 'check <address>', "check a file's syntax and, with schemas, its population's conformance")
    .option('--strict', 'make every departure from the standard an error')
    .option('--no-rules', 'leave out WHERE and global rules')
    .action(async (address: string, options: Options) => {
      const { diagnostics: found, conformance } = await check(address, options);
      const diagnostics = options.strict
        ? found.map((each) => ({ ...each, severity: 'error' as const }))
        : found;
      const failed = diagnostics.some(isError);
      print(
        {
          json: { diagnostics, conformance },
          lines: [...diagnosticLines(diagnostics), ...verdictLines(conformance, failed)],
          failed,
        },
        options.json,
      );
    });
}
