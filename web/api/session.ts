import type { Session } from '../../server/api.ts';
import { type InputOf, send } from './client.ts';
import { queryClient, useApi } from './queries.ts';

const tabs = new BroadcastChannel('anchorage.session');
// What one account may see must not stay on the screen for the next, in any tab.
tabs.onmessage = () => void queryClient.resetQueries();

/** Says who is signed in. The frame waits for the answer before it shows a page, so pages need not. */
export function useSession(): Session {
  return useApi('GET /session', {}).data ?? { user: null, admin: false, hasPassword: false, signUp: false };
}

/** Signs in, up or out. */
export async function changeSession<
  Name extends 'POST /session' | 'POST /sign-up' | 'POST /new-password' | 'DELETE /session',
>(route: Name, input: InputOf<Name>): Promise<void> {
  await send(route, input);
  tabs.postMessage(null);
  void queryClient.resetQueries();
}

/** A browser may still hold a token in its local storage. It is traded for a session, and removed. */
export async function adoptStoredToken(): Promise<void> {
  const key = 'anchorage.token';
  const token = localStorage.getItem(key);
  if (token === null) return;
  localStorage.removeItem(key);
  await send('POST /session', { body: { token } });
}
