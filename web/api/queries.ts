import { QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Resolved } from '../../server/api.ts';
import { type AnswerOf, type InputOf, type JsonRoute, send, urlOf } from './client.ts';
import { isNotFound, request } from './request.ts';

export const queryClient = new QueryClient({
  // The server is often on this machine, where the browser's idea of being offline does not matter.
  defaultOptions: {
    queries: { retry: false, staleTime: 5000, networkMode: 'always', refetchOnWindowFocus: false },
    mutations: { networkMode: 'always' },
  },
});

const POLL_MS = 1000;

interface Options<Answer> {
  enabled?: boolean;
  /** Asks once for each value of this while the component is shown, and not again after a change. */
  onceFor?: string;
  pollWhile?: (answer: Answer) => boolean;
  /** Asks again at this interval, for as long as the component is shown. */
  everyMs?: number;
}

export function useApi<Name extends JsonRoute & `GET ${string}`>(
  route: Name,
  input: InputOf<Name>,
  { enabled = true, onceFor, pollWhile, everyMs }: Options<AnswerOf<Name>> = {},
): UseQueryResult<AnswerOf<Name>> {
  return useQuery<AnswerOf<Name>>({
    queryKey: [urlOf(route, input), onceFor],
    // The signal lets the server stop work that nobody waits for.
    queryFn: ({ signal }) => send(route, input, signal),
    enabled,
    ...(onceFor !== undefined && { staleTime: 'static', gcTime: 0 }),
    refetchInterval: ({ state: { data } }) => (data && pollWhile?.(data) ? POLL_MS : (everyMs ?? false)),
  });
}

/** Sends a request that changes something, and forgets all that was known before it. */
export async function change<Name extends JsonRoute>(
  route: Name,
  input: InputOf<Name>,
): Promise<AnswerOf<Name>> {
  const answer = await send(route, input);
  queryClient.removeQueries({ type: 'inactive' });
  void queryClient.invalidateQueries();
  return answer;
}

type Resolution = Resolved | { status: 'unresolved'; reason: string; message: string };

/** The server answers 404 for an address that does not resolve. To a page that is a result, and not an error. */
export function useResolution(uri: string): UseQueryResult<Resolution> {
  return useQuery({
    queryKey: ['resolution', uri],
    queryFn: () =>
      send('GET /resolve', { uri }).catch((error): Resolution => {
        if (!isNotFound(error) || !error.body.reason) throw error;
        return { status: 'unresolved', reason: error.body.reason, message: error.message };
      }),
  });
}

export function useText(address: string): UseQueryResult<string> {
  return useQuery({ queryKey: ['text', address], queryFn: async () => (await request(address)).text() });
}
