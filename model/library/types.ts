/** The types of the library's arguments and results. */

export type {
  /**
   * Bytes that can be read in part or as a stream, wherever they are kept.
   *
   * @example
   * const content: Content = await fileContent('export.stp');
   */
  Content,
} from '../content/content.ts';
export type {
  /**
   * Bounds on what one operation reads.
   *
   * @example
   * const limits: Limits = { ...defaultLimits, nesting: 128 };
   */
  Limits,
} from '../limits.ts';
export type {
  /**
   * One thing that happens in a run of a workplan. Units are millimetres and minutes.
   *
   * @example
   * const isMove = (event: NcEvent): boolean => event.event === 'move';
   */
  NcEvent,
} from '../nc/events.ts';
export type {
  /**
   * A whole run of a workplan in brief.
   *
   * @example
   * const summary: RunSummary = summarize(await Array.fromAsync(runWorkplan(resolver, 'workplan.stp')));
   */
  RunSummary,
} from '../nc/summary.ts';
export type {
  /**
   * What a check against schemas covered.
   *
   * @example
   * const conformance: Conformance = (await checkConformance(resolver, ['block.stp'])).conformance;
   */
  Conformance,
} from '../operations/check/check.ts';
export type {
  /**
   * How two models differ in meaning.
   *
   * @example
   * const difference: Difference = await diff(resolver, 'old.stp', 'new.stp');
   */
  Difference,
} from '../operations/diff/diff.ts';
export type {
  /**
   * The description of one file.
   *
   * @example
   * const inspection: Inspection = await inspect(resolver, 'block.stp');
   */
  Inspection,
} from '../operations/inspect.ts';
export type {
  /**
   * The files of a linked model, and what is wrong with their links.
   *
   * @example
   * const { files }: Population = await population(resolver, 'job.stp');
   */
  Population,
} from '../operations/population.ts';
export type {
  /**
   * A finding, with the address of the file that it is about.
   *
   * @example
   * const diagnostics: Diagnostic[] = (await audit(resolver, 'job.stp')).diagnostics;
   */
  Diagnostic,
  /**
   * A fault in a file's bytes, with a stable code, its place and a message.
   *
   * @example
   * const findings: Finding[] = (await readInterface(await fileContent('block.stp'))).findings;
   */
  Finding,
} from '../p21/diagnostics.ts';
export type {
  /**
   * An indexed file, whose instances are decoded on demand.
   *
   * @example
   * const file: ExchangeFile = await readFile(await fileContent('export.stp'));
   */
  ExchangeFile,
  /**
   * An interface as it was read from a file, with the faults that were found in it.
   *
   * @example
   * const { anchors, findings }: FileInterface = await readInterface(await fileContent('block.stp'));
   */
  FileInterface,
} from '../p21/read.ts';
export type {
  /**
   * A name by which other files can link to an instance or a value.
   *
   * @example
   * const anchor: Anchor = { name: 'shape', item: { ref: '#81' }, tags: { geometry: 'brep' } };
   */
  Anchor,
  /**
   * A keyword with parameters: a header entity, a simple instance, or one part of a complex instance.
   *
   * @example
   * const direction: Entity = { type: 'DIRECTION', parameters: ['', [0, 0, 1]] };
   */
  Entity,
  /**
   * A whole file as objects.
   *
   * @example
   * const file: ExchangeStructure = await readStructure(await fileContent('block.stp'));
   */
  ExchangeStructure,
  /**
   * One numbered entry of a data section. A complex instance has `parts`.
   *
   * @example
   * const point: Instance = { id: '#1', type: 'CARTESIAN_POINT', parameters: ['', [0, 0, 0]] };
   */
  Instance,
  /**
   * The header, anchors and references, which are all that another file needs in order to link here.
   *
   * @example
   * const { header }: Interface = await readInterface(await fileContent('block.stp'));
   */
  Interface,
  /**
   * A value as the command line and the HTTP API give it.
   *
   * @example
   * const json: JsonValue = toJson(12n);
   */
  JsonValue,
  /**
   * A name in this file for something in another file.
   *
   * @example
   * const reference: Reference = { id: '#1', item: { uri: 'block.stp#shape' }, tags: {} };
   */
  Reference,
  /**
   * A parameter, an anchor's item or a tag's value. Integers are `bigint`, reals are `number`, and `$` is
   * `null`.
   *
   * @example
   * const values: Value[] = [1n, 1.5, 'text', null, { enum: 'T' }, { ref: '#81' }];
   */
  Value,
} from '../p21/value.ts';
export type {
  /**
   * Where an address leads, or why it leads nowhere.
   *
   * @example
   * const resolution: Resolution = await resolver.resolve('block.stp#shape');
   */
  Resolution,
} from '../resolve/resolution.ts';
export type {
  /**
   * Gives the `.exp` files that the file at an address may use, the preferred ones first.
   *
   * @example
   * const schemas: SchemaSource = localSchemas(['schemas']);
   */
  SchemaSource,
} from '../resolve/schema-source.ts';
export type {
  /**
   * Where a resolver gets its files from.
   *
   * @example
   * const source: Source = { open: async (url) => ({ uri: url.href, content: await fileContent(url) }) };
   */
  Source,
} from '../sources/source.ts';
