/** Questions about what an installation holds. A release answers them once, and today's server must agree. */
import { hash } from 'node:crypto';
import { git } from '../programs.ts';

/** Links between repositories name this origin, so they hold on whichever port a test's server has. */
export const PUBLIC_URL = 'https://models.example.invalid';

/** `callers` has the headers of each caller. A file's bytes are given as their digest. */
export async function answerTo(url, callers, { caller, path, body = undefined }) {
  if (path.endsWith('.git')) {
    const headers = Object.entries(callers[caller]).flatMap(([name, value]) => [
      '-c',
      `http.extraHeader=${name}: ${value}`,
    ]);
    const { code, stdout } = await git('.', ...headers, 'ls-remote', '--symref', url + path);
    return { status: code === 0 ? 200 : 401, body: stdout.split('\n').filter(Boolean) };
  }
  const response = await fetch(url + path, {
    method: body ? 'POST' : 'GET',
    body: body && JSON.stringify(body),
    headers: { 'content-type': 'application/json', ...callers[caller] },
  });
  const { status, headers } = response;
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) return { status };
  const isJson = headers.get('content-type').includes('json') && !path.includes('/objects/');
  return { status, body: isJson ? JSON.parse(bytes) : hash('sha256', bytes) };
}
