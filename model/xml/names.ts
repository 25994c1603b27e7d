/** The names of clause 6.1 of Part 29, and the other conventions that the reader and the writer share. */
import type { Shape, Slot } from '../express/shape.ts';

export const HEADER = 'ISO10303-29';
/** For what Part 21 can say and Part 29 cannot. Other readers pass over it, as clause 4.1 has them do. */
export const EXTENSION = 'urn:anchorage:part21';
/** The header entity that keeps an application object of an ARM element. */
export const ARM = '!ARM';

export function keyword(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).toLowerCase();
}

/** The attributes of each of Part 21's required header entities, by their Part 29 names. A star marks a list. */
export const HEADER_ENTITIES = [
  ['FILE_DESCRIPTION', 'exchange_description', ['*description', 'implementation_level']],
  [
    'FILE_NAME',
    'exchange_name',
    [
      'name',
      'time_stamp',
      '*author',
      '*organization',
      'preprocessor_version',
      'originating_system',
      'authorization',
    ],
  ],
] as const;

/** With the entity's name in front where two attributes of an instance are called the same. */
export function elementName(slot: Slot, shape: Shape): string {
  const { name } = slot.effective.declaration;
  const isTwin = shape.records.some((record) =>
    record.some((other) => other !== slot && other.effective.declaration.name === name),
  );
  return isTwin ? `${keyword(slot.origin.owner.name)}.${name.toLowerCase()}` : name.toLowerCase();
}

/** Part 21 names an instance of another file by its bare number. */
export function hrefOf(uri: string): string {
  return uri.replace(/(?<=.)#(\d+)$/, '#id-$1');
}
