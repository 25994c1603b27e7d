import { QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { isNotFound, type Query, request, send, withQuery } from './request.ts';
import type { Resolution } from './shapes.ts';

export const queryClient = new QueryClient({
  // The server is often on this machine, where the browser's idea of being offline does not matter.
  defaultOptions: {
    queries: { retry: false, staleTime: 5000, networkMode: 'always', refetchOnWindowFocus: false },
    mutations: { networkMode: 'always' },
  },
});

const POLL_MS = 1000;

interface Options<Result> {
  enabled?: boolean;
  /** Asked when its place on the page appears, and not again after a change. */
  once?: boolean;
  pollWhile?: (result: Result) => boolean;
}

export function useApi<Result>(
  route: string,
  query?: Query,
  { enabled = true, once, pollWhile }: Options<Result> = {},
): UseQueryResult<Result> {
  const path = withQuery(`/api/v1${route}`, query);
  return useQuery<Result>({
    queryKey: [path],
    // The server stops work that nobody waits for.
    queryFn: async ({ signal }) => (await request(path, { signal })).json(),
    enabled,
    ...(once && { staleTime: 'static', gcTime: 0 }),
    refetchInterval: ({ state: { data } }) => (data && pollWhile?.(data) ? POLL_MS : false),
  });
}

/** Sends a request that changes something, and forgets all that was known before it. */
export async function change<Result>(method: string, route: string, body?: object): Promise<Result> {
  const result = await send<Result>(method, route, body);
  queryClient.removeQueries({ type: 'inactive' });
  void queryClient.invalidateQueries();
  return result;
}

export function useResolution(uri: string): UseQueryResult<Resolution> {
  return useQuery({
    queryKey: ['resolution', uri],
    queryFn: () =>
      request(withQuery('/api/v1/resolve', { uri })).then(
        (response): Promise<Resolution> => response.json(),
        (error): Resolution => {
          if (!isNotFound(error) || !error.body.reason) throw error;
          return { status: 'unresolved', reason: error.body.reason, message: error.message };
        },
      ),
  });
}

export function useText(address: string): UseQueryResult<string> {
  return useQuery({ queryKey: ['text', address], queryFn: async () => (await request(address)).text() });
}
