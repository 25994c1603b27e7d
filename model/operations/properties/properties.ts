/** What an engineer wants to know of one part, assembly or IFC object. */
import type { Diagnostic } from '../../p21/diagnostics.ts';
import type { MapReference } from '../../product/map-reference.ts';
import { compareNames } from '../../product/names.ts';
import type { PropertyGroup } from '../../product/properties/groups.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Gauge, localGauge } from './gauge.ts';
import { type Dimensions, measure, NO_DIMENSIONS } from './measure.ts';
import type { Register } from './register.ts';
import { type Release, releaseOf } from './release.ts';
import { quantityWarnings, type Sheet, timesIn } from './sheets.ts';
import { askRegister, subjectIn } from './subject.ts';

export interface Properties extends Dimensions {
  /** These three are as a scene node has them. */
  name: string;
  title: string;
  type: string;
  /** The address of the file that holds it. */
  file: string;
  /** How often the whole model has it. */
  count: number;
  /** The assemblies that have it as a component, or the IFC object that holds it. */
  usedIn: { name: string; title: string; count: number }[];
  release: Release;
  mapReference?: MapReference;
  groups: PropertyGroup[];
  /** What is wrong with the model's files, and whatever the measures leave out. */
  diagnostics: Diagnostic[];
}

export interface PropertiesOptions {
  /** With false, no geometry is read, and the volume, area, bounds and size are null. */
  measures?: boolean | undefined;
  /** Files that may release it, although the model does not name them. */
  releases?: string[] | undefined;
  /** Called with the count of distinct shapes that have been measured so far. */
  onMeasured?: ((count: number) => void) | undefined;
}

/** What is missing of the model is named in `diagnostics`, and the rest is answered. */
export function properties(
  resolver: Resolver,
  uri: string,
  { measures = true, releases = [], onMeasured }: PropertiesOptions = {},
  gauge: Gauge = localGauge(resolver, onMeasured),
): Promise<Properties> {
  return askRegister(resolver, uri, async (register, wanted) => {
    const sheet = await subjectIn(register, wanted);
    const { name, title, type, file, groups } = sheet;
    const lineage = await lineageOf(register, sheet);
    const sheets = [...lineage.values()].map((each) => each.sheet);
    const { diagnostics, ...dimensions } = measures
      ? await measure(resolver, register, sheet, gauge)
      : { ...NO_DIMENSIONS, diagnostics: [] };
    const mapReference = await register.mapReferenceFor(sheet);
    const all = [...register.diagnostics, ...quantityWarnings(register.uri, sheets), ...diagnostics];
    return {
      name,
      title,
      type,
      file,
      ...dimensions,
      count: countOf(name, lineage),
      usedIn: (lineage.get(name)?.holders ?? [])
        .map((holder) => ({ name: holder.name, title: holder.title, count: timesIn(holder, sheet) }))
        .sort((a, b) => compareNames(a.name, b.name)),
      release: await releaseOf(resolver, register, sheets, releases),
      ...(mapReference && { mapReference }),
      groups,
      diagnostics: [
        ...new Map(all.map((each) => [`${each.uri} ${each.line} ${each.message}`, each])).values(),
      ],
    };
  });
}

/** The files that a release of a product, or of an assembly above it, would link to. */
export function filesAbove(resolver: Resolver, uri: string): Promise<string[]> {
  return askRegister(resolver, uri, async (register, name) => {
    const lineage = await lineageOf(register, await subjectIn(register, name));
    const files = [...lineage.values()].flatMap(({ sheet }) =>
      sheet.shapes ? [sheet.file, register.uri] : [],
    );
    return [...new Set(files)];
  });
}

/** By name, a thing and all that is above it. */
type Lineage = Map<string, { sheet: Sheet; holders: Sheet[] }>;

async function lineageOf(register: Register, subject: Sheet): Promise<Lineage> {
  const lineage: Lineage = new Map([[subject.name, { sheet: subject, holders: [] }]]);
  // A map's iterator also visits what is added on the way.
  for (const entry of lineage.values()) {
    entry.holders = await register.holdersOf(entry.sheet);
    for (const sheet of entry.holders)
      if (!lineage.has(sheet.name)) lineage.set(sheet.name, { sheet, holders: [] });
  }
  return lineage;
}

/** An assembly that holds itself adds nothing by that. It does not recurse, since a chain may be of any length. */
function countOf(name: string, lineage: Lineage): number {
  const [counts, begun, path] = [new Map<string, number>(), new Set([name]), [name]];
  for (let last = path.at(-1); last !== undefined; last = path.at(-1)) {
    const { sheet, holders } = lineage.get(last) as { sheet: Sheet; holders: Sheet[] };
    const next = holders.find((holder) => !begun.has(holder.name));
    if (next) {
      begun.add(next.name);
      path.push(next.name);
    } else {
      const sum = holders.reduce(
        (all, holder) => all + timesIn(holder, sheet) * (counts.get(holder.name) ?? 0),
        0,
      );
      counts.set(path.pop() as string, sum || 1);
    }
  }
  return counts.get(name) as number;
}
