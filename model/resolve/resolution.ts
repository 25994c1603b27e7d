import { type Entity, type Instance, type JsonValue, mapTags, toJson } from '../p21/value.ts';
import type { Ending, Reason } from './trace.ts';

interface JsonEntity {
  type: string;
  parameters: JsonValue[];
}

export type Resolution =
  | ({
      status: 'resolved';
      /** The file that holds the instance or value. */
      uri: string;
      /** Each address that was followed, the first one included. */
      via: string[];
      /** The tags of every anchor on the way. If several have the same tag, the nearest anchor's counts. */
      tags: Record<string, JsonValue>;
    } & (({ id: string } & (JsonEntity | { parts: JsonEntity[] })) | { value: JsonValue }))
  | { status: 'unresolved'; reason: Reason; message: string };

function jsonEntity({ type, parameters }: Entity): JsonEntity {
  return { type, parameters: parameters.map(toJson) };
}

export function resolutionOf(ending: Ending): Resolution {
  if ('reason' in ending) return { status: 'unresolved', reason: ending.reason, message: ending.message };
  const found = {
    status: 'resolved',
    uri: ending.holder.uri,
    via: ending.via,
    tags: mapTags(ending.tags, toJson),
  } as const;
  if ('value' in ending) return { ...found, value: toJson(ending.value) };
  return { ...found, ...jsonInstance(ending.instance) };
}

export function jsonInstance(instance: Instance): { id: string } & (JsonEntity | { parts: JsonEntity[] }) {
  return {
    id: instance.id,
    ...('parts' in instance ? { parts: instance.parts.map(jsonEntity) } : jsonEntity(instance)),
  };
}
