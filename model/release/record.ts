/**
 * The header entities in which a file records what it has released, and a link file what it has relied on:
 *
 *     !RELEASE(SEAL_1(('hash',(1.E-7,1.E-10),'ruler')),'digest',.F.);
 *     !RELEASE_USED(2,SEAL_1(…));
 *
 * docs/releases.md describes their parameters.
 */
import { type Entity, is, type Value } from '../p21/value.ts';
import type { Seal } from './seal.ts';

export const RELEASE = '!RELEASE';
export const RELEASE_USED = '!RELEASE_USED';
const SEAL = 'SEAL_1';

export interface ReleaseRecord {
  /** It is undefined if the record is damaged, or in the form of a later version. */
  seal: Seal | undefined;
  /** A digest of files that are known to fit the seal. */
  digest: string | null;
  /** Whether the file has released another geometry before. */
  isReplacement: boolean;
}

export function releaseRecord(header: Entity[]): ReleaseRecord | undefined {
  const entity = header.find(({ type }) => type === RELEASE);
  if (!entity) return undefined;
  const [seal, digest, isReplacement] = entity.parameters;
  return {
    seal: sealIn(seal),
    digest: typeof digest === 'string' ? digest : null,
    isReplacement: is(isReplacement, 'enum') && isReplacement.enum === 'T',
  };
}

export function withReleaseRecord(header: Entity[], record: ReleaseRecord & { seal: Seal }): Entity[] {
  const entity = {
    type: RELEASE,
    parameters: [sealValue(record.seal), record.digest, { enum: record.isReplacement ? 'T' : 'F' }],
  };
  const at = header.findIndex(({ type }) => type === RELEASE);
  return at < 0 ? [...header, entity] : header.with(at, entity);
}

/** The seals of a link file, by the place of their model among the linker's arguments, counted from 0. */
export function usedSeals(header: Entity[]): Map<number, Seal | undefined> {
  const entities = header.filter(({ type }) => type === RELEASE_USED);
  return new Map(entities.map(({ parameters: [place, seal] }) => [Number(place) - 1, sealIn(seal)]));
}

export function withUsedSeals(header: Entity[], seals: Map<number, Seal>): Entity[] {
  return [
    ...header.filter(({ type }) => type !== RELEASE_USED),
    ...[...seals].map(([at, seal]) => ({
      type: RELEASE_USED,
      parameters: [BigInt(at + 1), sealValue(seal)],
    })),
  ];
}

function sealValue({ hash, allowance, ruler }: Seal): Value {
  return {
    type: SEAL,
    value: [hash, [allowance.length, allowance.ratio], Buffer.from(ruler).toString('base64')],
  };
}

function sealIn(value: Value | undefined): Seal | undefined {
  if (!is(value, 'type') || value.type !== SEAL || !Array.isArray(value.value)) return undefined;
  const [hash, allowed, written] = value.value;
  const [length, ratio] = Array.isArray(allowed) ? allowed : [];
  const ruler = Buffer.from(typeof written === 'string' ? written : '', 'base64');
  if (typeof hash !== 'string' || typeof length !== 'number' || typeof ratio !== 'number') return undefined;
  return length > 0 && ratio > 0 && ruler.length > 0
    ? { hash, allowance: { length, ratio }, ruler }
    : undefined;
}
