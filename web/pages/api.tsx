import { useState } from 'react';
import type { JsonSchema, OpenApiOperation } from '../../server/api.ts';
import { absolute } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { CopyField } from '../components/copy-field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Table } from '../components/table.tsx';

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
      <Loaded query={useApi('GET /openapi.json', {})} what="the routes">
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

function Route({ method, path, operation }: { method: string; path: string; operation: OpenApiOperation }) {
  const [bodyType] = Object.keys(operation.requestBody?.content ?? {});
  const body = operation.requestBody?.content['application/json']?.schema;
  const bodyOption = body
    ? "--json '{}' "
    : bodyType
      ? `-H 'Content-Type: ${bodyType}' --data-binary @FILE `
      : '';
  const inputs = [
    ...operation.parameters,
    ...Object.entries(body?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'body',
      required: body?.required?.includes(name),
      schema,
    })),
  ];
  const successes = Object.entries(operation.responses).filter(([status]) => status !== 'default');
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
        {successes.map(([status, { content }]) => (
          <p key={status}>
            Answers {status} with {content ? <code>{Object.keys(content)}</code> : 'a redirect'}.
          </p>
        ))}
        <CopyField
          label="Call"
          text={`curl -X ${method} -H "Authorization: Bearer $TOKEN" ${bodyOption}'${absolute('/') + path.slice(1)}'`}
        />
      </div>
    </details>
  );
}

function typeOf({ type, enum: values, anyOf, items, properties }: JsonSchema): string {
  if (items) return `(${typeOf(items)})[]`;
  if (properties)
    return `{ ${Object.entries(properties)
      .map(([name, schema]) => `${name}: ${typeOf(schema)}`)
      .join(', ')} }`;
  return (values?.map((value) => `"${value}"`) ?? anyOf?.map(typeOf) ?? [type].flat()).join(' | ');
}
