import { Fragment, type ReactNode } from 'react';
import type { Instance, Tags, Value } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from './address-link.tsx';

/** One list of a tessellated shape can hold millions of members. */
const MAX_SHOWN_MEMBERS = 100;

/** A value in Part 21's notation, with names and addresses as links. `file` is the file that holds it. */
export function ValueText({ value, file }: { value: Value; file: string }): ReactNode {
  if (value === null) return '$';
  if (typeof value === 'string') return <span className="string">'{value}'</span>;
  if (typeof value === 'number') return String(value);
  if (Array.isArray(value)) return <ListText members={value} file={file} />;
  if ('uri' in value) return <AddressLink uri={value.uri} base={file}>{`<${value.uri}>`}</AddressLink>;
  if ('ref' in value) {
    if (!value.ref.startsWith('#')) return value.ref;
    return <AddressLink uri={value.ref} base={file} />;
  }
  if ('type' in value) {
    return (
      <>
        {value.type}
        <ListText members={[value.value]} file={file} />
      </>
    );
  }
  if ('enum' in value) return `.${value.enum}.`;
  if ('binary' in value) return `"${value.binary}"`;
  if ('constant' in value) return value.constant;
  return 'number' in value ? value.number : '*';
}

function ListText({
  members,
  names,
  file,
}: {
  members: Value[];
  names?: string[] | undefined;
  file: string;
}) {
  return (
    <>
      (
      {members.slice(0, MAX_SHOWN_MEMBERS).map((member, index) => (
        <Fragment key={index}>
          {index > 0 && ', '}
          {names?.length === members.length && <span className="quiet">{names[index]}: </span>}
          <ValueText value={member} file={file} />
        </Fragment>
      ))}
      {members.length > MAX_SHOWN_MEMBERS && `, … ${members.length - MAX_SHOWN_MEMBERS} more`})
    </>
  );
}

export function InstanceText({ instance, file }: { instance: Instance; file: string }) {
  const parts = 'parts' in instance ? instance.parts : [instance];
  const { data } = useApi('GET /attributes', { uri: file });
  const names = data?.types[parts.map(({ type }) => type).join('+')];
  const text = parts.map(({ type, parameters }, index) => (
    <span key={type}>
      {index > 0 && ' '}
      <strong>{type}</strong>
      <ListText members={parameters} names={names?.[index]} file={file} />
    </span>
  ));
  return (
    <>
      <ValueText value={{ ref: instance.id }} file={file} /> = {'parts' in instance ? <>({text})</> : text}
    </>
  );
}

export function TagList({ tags, file }: { tags: Tags; file: string }) {
  return (
    <span className="tags">
      {Object.entries(tags).map(([name, value]) => (
        <span key={name} className="tag">
          <span className="quiet">{name}:</span>{' '}
          {typeof value === 'string' ? value : <ValueText value={value} file={file} />}
        </span>
      ))}
    </span>
  );
}
