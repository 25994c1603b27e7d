import type { Command } from 'commander';
import { correctionFile } from '../../../model/nc/correction-file.ts';
import type { NcEvent } from '../../../model/nc/events.ts';
import { writeGcode } from '../../../model/nc/gcode.ts';
import { runWorkplan } from '../../../model/nc/run.ts';
import { type RunStep, type RunSummary, summarize } from '../../../model/nc/summary.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { askingScripts } from '../../../sandbox/linkers/workplan.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, inSandbox, outputUrl, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print, printJson } from '../report.ts';

type Options = CommonOptions & { gcode?: string; correction?: string; events?: boolean };

function stepLine({ name, kind, status, pass, tool, moves }: RunStep, at: number): string {
  const outcome =
    status !== 'run'
      ? status.replace('-', ' ')
      : moves.length === 0
        ? kind
        : `${moves.length} move${moves.length > 1 ? 's' : ''}`;
  return `${String(at + 1).padStart(3)}  ${name}${pass > 1 ? `, pass ${pass}` : ''}${tool === null ? '' : ` [${tool}]`}: ${outcome}`;
}

function runLines({ workplan, steps, corrections, logs, diagnostics }: RunSummary): string[] {
  return [
    workplan,
    ...steps.map(stepLine),
    ...logs,
    ...corrections.map(
      ({ step, error, motion }) =>
        `${step}: the error is ${error.toFixed(4)} mm, ${
          motion
            ? `and the correction moves the origin by ${motion
                .slice(12, 15)
                .map((each) => each.toFixed(4))
                .join(', ')}`
            : 'too small to correct'
        }.`,
    ),
    ...diagnosticLines(diagnostics),
  ];
}

export function addNcCommand(program: Command): void {
  command(program, 'nc <address>', 'run a workplan')
    .option('--gcode <file>', 'write RS274 for a three-axis mill')
    .option('--correction <file>', 'write the closed-loop corrections as a fragment')
    .option('--events', 'print each event as a line of JSON, as it happens')
    .action(async (address: string, options: Options) => {
      const [resolver, uri, events] = [resolverFor(options), toUrl(address).href, [] as NcEvent[]];
      await inSandbox(options, async (sandbox) => {
        for await (const event of runWorkplan(resolver, uri, { ask: askingScripts(sandbox, resolver) })) {
          events.push(event);
          if (options.events) printJson(event);
        }
      });
      const run = summarize(events);
      const { gcode, correction } = options;
      const outputs: [path: string, text: string][] = [];
      if (gcode) outputs.push([gcode, writeGcode(events)]);
      if (correction)
        outputs.push([correction, await correctionFile(resolver, uri, run, outputUrl(correction))]);
      for (const [path] of outputs) requireNoInput(path);
      for (const [path, text] of outputs) await writeOutput(path, text);
      if (options.events) process.exitCode = run.ok ? 0 : 1;
      else
        print(
          {
            json: run,
            lines: [...runLines(run), ...outputs.map(([path]) => `Wrote ${outputName(path)}.`)],
            failed: !run.ok,
          },
          options.json,
        );
    });
}
