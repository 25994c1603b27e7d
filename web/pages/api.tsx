import { useState } from 'react';
import { absolute } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { CopyField } from '../components/copy-field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Table } from '../components/table.tsx';

interface Schema {
  type?: string | string[];
  enum?: string[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

interface Operation {
  summary: string;
  parameters: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: { content: Record<string, { schema: Schema }> };
  responses: Record<string, { content: object }>;
}

type Paths = Record<string, Record<string, Operation>>;

export function ApiPage() {
  const [filter, setFilter] = useState('');
  return (
    <div className="stack medium">
      <title>API · Anchorage</title>
      <h1>The HTTP API</h1>
      <p>
        Send a token as <code>Authorization: Bearer TOKEN</code>. An error is{' '}
        <code>application/problem+json</code> with a stable <code>code</code>. This page is made from the{' '}
        <a href="/api/v1/openapi.json">OpenAPI document</a>.
      </p>
      <input
        type="search"
        aria-label="Filter the routes"
        placeholder="Filter the routes"
        value={filter}
        onChange={(event) => setFilter(event.target.value)}
      />
      <Loaded query={useApi<{ paths: Paths }>('/openapi.json')} what="the routes">
        {({ paths }) => {
          const routes = Object.entries(paths)
            .flatMap(([path, methods]) =>
              Object.entries(methods).map(([method, operation]) => ({
                path,
                method: method.toUpperCase(),
                operation,
              })),
            )
            .filter(({ path, operation }) =>
              `${path} ${operation.summary}`.toLowerCase().includes(filter.toLowerCase()),
            );
          return (
            <div className="panel">
              {routes.length === 0 && <p className="empty">No route has that in its path or summary.</p>}
              {routes.map((route) => (
                <Route key={route.method + route.path} {...route} />
              ))}
            </div>
          );
        }}
      </Loaded>
    </div>
  );
}

function Route({ method, path, operation }: { method: string; path: string; operation: Operation }) {
  const body = Object.values(operation.requestBody?.content ?? {})[0]?.schema;
  const inputs = [
    ...operation.parameters,
    ...Object.entries(body?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'body',
      required: body?.required?.includes(name),
      schema,
    })),
  ];
  const [status, answer] = Object.entries(operation.responses)[0] ?? [];
  return (
    <details className="route">
      <summary>
        <strong className="code">{method}</strong> <code>{path}</code>
        <span className="quiet">{operation.summary}</span>
      </summary>
      <Table columns={['Input', 'In', 'Type']} rows={inputs}>
        {(input) => (
          <>
            <td className="code">
              {input.name}
              {!input.required && '?'}
            </td>
            <td>{input.in}</td>
            <td className="code">{typeOf(input.schema)}</td>
          </>
        )}
      </Table>
      <div className="padded stack tight">
        <p>
          Answers {status} with <code>{Object.keys(answer?.content ?? {})}</code>.
        </p>
        <CopyField
          label="Call"
          text={`curl -X ${method} -H "Authorization: Bearer $TOKEN" ${body ? "--json '{}' " : ''}'${absolute('/') + path.slice(1)}'`}
        />
      </div>
    </details>
  );
}

function typeOf({ type, enum: values, anyOf, items, properties }: Schema): string {
  if (items) return `(${typeOf(items)})[]`;
  if (properties)
    return `{ ${Object.entries(properties)
      .map(([name, schema]) => `${name}: ${typeOf(schema)}`)
      .join(', ')} }`;
  return (values?.map((value) => `"${value}"`) ?? anyOf?.map(typeOf) ?? [type].flat()).join(' | ');
}
