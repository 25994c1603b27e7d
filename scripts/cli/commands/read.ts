import type { Command } from 'commander';
import { type Inspection, inspect } from '../../../model/operations/inspect.ts';
import { isError } from '../../../model/p21/diagnostics.ts';
import type { Resolution } from '../../../model/resolve/resolution.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { diagnosticLines, print, shortAddress } from '../report.ts';

const TYPES_SHOWN = 10;

function tagText(tags: object): string {
  return Object.entries(tags)
    .map(([name, value]) => ` {${name}: ${JSON.stringify(value)}}`)
    .join('');
}

export function anchorLines(anchors: Inspection['anchors']): string[] {
  return anchors.map(
    ({ name, item, tags }) => `anchor     <${name}> = ${JSON.stringify(item)}${tagText(tags)}`,
  );
}

function inspectionLines(file: Inspection): string[] {
  const types = Object.entries(file.types ?? {}).sort(([, a], [, b]) => b - a);
  return [
    `name       ${file.name}`,
    `schemas    ${file.schemas.join(', ')}`,
    `level      ${file.level}`,
    ...(file.instances === undefined ? [] : [`instances  ${file.instances} of ${types.length} types`]),
    ...types.slice(0, TYPES_SHOWN).map(([type, count]) => `${String(count).padStart(10)} ${type}`),
    ...anchorLines(file.anchors),
    ...file.references.map(
      ({ id, uri, value }) => `reference  ${id} = ${uri === null ? JSON.stringify(value) : `<${uri}>`}`,
    ),
    ...file.scripts.map(({ name }) => `script     ${name}`),
    ...file.functions.map(
      ({ name, parameters, doc }) =>
        `function   ${name}(${parameters.join(', ')})${doc ? `: ${doc.split('\n')[0]}` : ''}`,
    ),
    ...diagnosticLines(file.diagnostics),
  ];
}

function resolutionLines(found: Resolution): string[] {
  if (found.status === 'unresolved') return [`Unresolved (${found.reason}): ${found.message}`];
  const parts = 'value' in found ? [] : 'parts' in found ? found.parts : [found];
  const records = parts.map(({ type, parameters }) => `${type}(${JSON.stringify(parameters).slice(1, -1)})`);
  return [
    ('value' in found ? JSON.stringify(found.value) : `${found.id} = ${records.join(' ')}`) +
      tagText(found.tags),
    `in  ${shortAddress(found.uri)}`,
    ...found.via.map((uri) => `via ${shortAddress(uri)}`),
  ];
}

export function addReadCommands(program: Command): void {
  command(program, 'inspect <address>', 'check every token of a file and list what it holds')
    .option('--interface', 'stop before the data')
    .action(async (address: string, options: CommonOptions & { interface?: boolean }) => {
      const json = await inspect(resolverFor(options), toUrl(address).href, {
        interfaceOnly: options.interface,
      });
      print({ json, lines: inspectionLines(json), failed: json.diagnostics.some(isError) }, options.json);
    });

  command(program, 'resolve <address>', 'follow ADDRESS#ANCHOR, or ADDRESS#NUMBER, to its end').action(
    async (address: string, options: CommonOptions) => {
      const json = await resolverFor(options).resolve(toUrl(address).href);
      print({ json, lines: resolutionLines(json), failed: json.status !== 'resolved' }, options.json);
    },
  );
}
