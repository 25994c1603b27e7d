/**
 * What programs can depend on in a built checkout: its commands, routes and exports. Each has a list of what it
 * offers. An entry that starts with `requires` is instead something that a caller must give.
 */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const manifestOf = (root) => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
export const launcherOf = (root) => join(root, manifestOf(root).bin.anchorage);

export async function commandsOf(root) {
  const args = ['--import', import.meta.resolve('./list-commands.ts'), launcherOf(root)];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return Object.fromEntries(
    JSON.parse(stdout).map(({ name, operands, options }) => [
      name,
      [
        ...operands.flatMap(({ required, variadic }, at) => [
          `operand ${at + 1}`,
          variadic && `operand ${at + 1} repeated`,
          required && `requires operand ${at + 1}`,
        ]),
        ...options.flatMap(({ names, takesValue, mandatory, variable, choices }) => [
          ...names.map((flag) => (takesValue ? `${flag} VALUE` : flag)),
          ...choices.map((choice) => `${names[0]} ${choice}`),
          variable && `$${variable}`,
          mandatory && `requires ${names[0]}`,
        ]),
      ].filter(Boolean),
    ]),
  );
}

function fieldsOf(schema, name, document) {
  if (schema.$ref) {
    const named = schema.$ref.split('/').reduce((part, key) => (key === '#' ? part : part[key]), document);
    return fieldsOf(named, name, document);
  }
  const within = (inner, suffix) => fieldsOf(inner, name + suffix, document);
  return [
    name,
    ...[schema.type ?? []].flat().map((type) => `${name}: ${type}`),
    ...(schema.enum ?? []).map((value) => `${name} = ${value}`),
    ...(schema.required ?? []).map((field) => `requires ${name}.${field}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([field, inner]) => within(inner, `.${field}`)),
    ...(schema.items ? within(schema.items, '[]') : []),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((inner) => within(inner, '')),
  ];
}

/** The routes of git, Git LFS and monitoring, which the OpenAPI document leaves out. */
const UNDOCUMENTED = [
  ...['/healthz', '/readyz', '/metrics', '/api/v1/openapi.json'].map((path) => `GET ${path}`),
  'GET /{owner}/{repo}/at/{rev}/{path}',
  ...['/{owner}/{repo}.git', '/{owner}/{repo}/proposals.git'].flatMap((base) =>
    [
      'GET /info/refs?service=git-upload-pack',
      'POST /git-upload-pack',
      'POST /git-receive-pack',
      'POST /info/lfs/objects/batch',
      'POST /info/lfs/objects/verify',
      'GET /info/lfs/objects/{oid}',
      'PUT /info/lfs/objects/{oid}',
      'GET /info/lfs/locks',
      'POST /info/lfs/locks',
      'POST /info/lfs/locks/verify',
      'POST /info/lfs/locks/{id}/unlock',
    ].map((route) => route.replace(' ', ` ${base}`)),
  ),
];

export async function routesOf(url) {
  const document = await (await fetch(`${url}/api/v1/openapi.json`)).json();
  const routes = {};
  for (const [path, methods] of Object.entries(document.paths))
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const body = requestBody?.content['application/json']?.schema;
      routes[`${method.toUpperCase()} ${path}`] = [
        ...parameters
          .filter((parameter) => parameter.in === 'query')
          .flatMap(({ name, required, schema }) => [
            ...fieldsOf(schema, `?${name}`, document),
            ...(required ? [`requires ?${name}`] : []),
          ]),
        ...(body ? fieldsOf(body, 'body', document) : []),
        ...Object.keys(responses).flatMap((status) => (status.startsWith('2') ? `status ${status}` : [])),
      ];
    }
  const { detail: absence } = await (await fetch(`${url}/no-such-route`, { method: 'POST' })).json();
  if (!absence) throw new Error('An absent route cannot be told from others.');
  for (const route of UNDOCUMENTED) {
    const [method, path] = route.replace(/[{}]/g, '').split(' ');
    if (!(await (await fetch(url + path, { method })).text()).includes(absence)) routes[route] = [];
  }
  return routes;
}

/** Inherited methods count, except those of the language's own classes. */
function methodsOf(prototype) {
  if (!prototype || [Object.prototype, Error.prototype].includes(prototype)) return [];
  const inherited = Object.hasOwn(prototype, 'constructor')
    ? methodsOf(Object.getPrototypeOf(prototype))
    : [];
  return [...new Set([...Object.getOwnPropertyNames(prototype), ...inherited])];
}

function membersOf(value) {
  if (typeof value !== 'function') return Object.keys(value).map((key) => `.${key}`);
  const members = methodsOf(value.prototype).filter((key) => key !== 'constructor');
  return ['function', ...members.map((key) => `.${key}`)];
}

/** The names in a file of declarations, which include those of types. */
function declaredIn(path) {
  const text = readFileSync(path, 'utf8').replace(/\/\*\*.*?\*\//gs, '');
  const all = (pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
  return [
    ...all(/^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => list.match(/\w+(?=\s*(,|$))/g) ?? []),
    ...all(/^(?:export |declare )+(?:class|const|function|interface|namespace|type) (\w+)/gm),
    ...all(/^export (?:type )?\* from ['"](.*)\.[jt]s['"]/gm).flatMap((name) =>
      declaredIn(join(dirname(path), `${name}.d.ts`)),
    ),
  ];
}

export async function exportsOf(root) {
  const found = {};
  for (const [entry, target] of Object.entries(manifestOf(root).exports)) {
    const code = typeof target === 'string' ? target : (target.import ?? target.default);
    const values = code?.endsWith('.js') ? await import(pathToFileURL(join(root, code)).href) : {};
    const types = target.types ?? code.replace(/\.js$/, '.d.ts');
    const specifier = entry.replace('.', 'anchorage');
    found[specifier] = [];
    for (const name of types.endsWith('.d.ts') ? declaredIn(join(root, types)) : [])
      found[`${specifier} ${name}`] = [];
    for (const [name, value] of Object.entries(values)) found[`${specifier} ${name}`] = membersOf(value);
  }
  return found;
}

/** How a program that was written for `released` could fail with `present`. */
export function breaks(released, present) {
  const isDemand = (entry) => entry.startsWith('requires ');
  return Object.entries(released).flatMap(([name, before]) => {
    const now = present[name];
    if (!now) return `${name} is gone`;
    // A new optional field may require what it likes of its own parts.
    const concernsOldCallers = (demand) => {
      const parent = /^requires (body.*)\.[^.]+$/.exec(demand)?.[1];
      return !parent || parent === 'body' || before.includes(parent);
    };
    return [
      ...before
        .filter((each) => !isDemand(each) && !now.includes(each))
        .map((each) => `${name} lacks ${each}`),
      ...now
        .filter((each) => isDemand(each) && !before.includes(each) && concernsOldCallers(each))
        .map((each) => `${name} ${each}`),
    ];
  });
}
