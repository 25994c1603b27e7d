import { QueryClient, useQuery } from '@tanstack/react-query';
import { type Place, repositoryAddress } from '../address.ts';
import { api, isNotFound, request } from './request.ts';
import type {
  Account,
  FileInterface,
  Population,
  Repository,
  RepositoryDetail,
  Resolution,
  Tree,
} from './shapes.ts';
import { onTokenChange, useToken } from './token.ts';

export const queryClient = new QueryClient({
  // The server is often on this machine, where the browser's idea of being offline does not matter.
  defaultOptions: {
    queries: { retry: false, staleTime: 5000, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

// What one account may see must not stay on the screen for the next.
onTokenChange(() => void queryClient.resetQueries());

function useRoute<Result>(route: string) {
  return useQuery({ queryKey: [route], queryFn: () => api<Result>(route) });
}

export function useAccount(): Account | undefined {
  const token = useToken();
  const { data } = useQuery({
    queryKey: ['account', token],
    queryFn: () => (token === null ? null : api<Account>('/user', { token })),
  });
  return data ?? undefined;
}

export function useRepositories() {
  return useRoute<{ repos: Repository[] }>('/repos');
}

export function useRepository(repository: Pick<Place, 'owner' | 'name'>) {
  return useRoute<RepositoryDetail>(`/repos${repositoryAddress(repository)}`);
}

export function useTree(place: Place) {
  const query = new URLSearchParams({ rev: place.rev, path: place.path });
  return useRoute<Tree>(`/repos${repositoryAddress(place)}/tree?${query}`);
}

export function useInterface(uri: string) {
  return useRoute<FileInterface>(`/interface?${new URLSearchParams({ uri })}`);
}

export function usePopulation(uri: string) {
  return useRoute<Population>(`/population?${new URLSearchParams({ uri })}`);
}

export function useResolution(uri: string) {
  return useQuery({
    queryKey: ['resolution', uri],
    queryFn: () =>
      api<Resolution>(`/resolve?${new URLSearchParams({ uri })}`).catch((error): Resolution => {
        if (!isNotFound(error) || !error.reason) throw error;
        return { status: 'unresolved', reason: error.reason, message: error.message };
      }),
  });
}

export function useText(address: string) {
  return useQuery({ queryKey: ['text', address], queryFn: async () => (await request(address)).text() });
}
