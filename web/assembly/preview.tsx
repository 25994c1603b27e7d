import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { parametersOf } from '../address.ts';
import { type BodyOf, send } from '../api/client.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { useSettled } from '../components/use-settled.ts';
import { useRepository } from '../repository/frame.tsx';
import { HostedScene } from '../viewer/hosted-model.tsx';

export type PlaceRequest = BodyOf<'POST /repos/:owner/:repo/place'>;

/** The assembly as it would be after a request, with that occurrence selected. Nothing is committed. */
export function Preview({ request }: { request: PlaceRequest }) {
  const repository = useRepository();
  const settled = useSettled(JSON.stringify(request));
  const query = useQuery({
    queryKey: ['placement', parametersOf(repository), settled],
    placeholderData: keepPreviousData,
    // It is not asked again after the commit, when the page is about to go.
    staleTime: 'static',
    gcTime: 0,
    async queryFn({ signal }) {
      const body: PlaceRequest = {
        ...JSON.parse(settled),
        base: undefined,
        dryRun: true,
        propose: repository.access === 'read',
      };
      const draft = await send(
        'POST /repos/:owner/:repo/place',
        { ...parametersOf(repository), body },
        signal,
      );
      const { uri, diagnostics } = draft;
      const text = 'file' in draft && draft.file;
      const scene = await (text
        ? send('POST /scene', { body: { uri, text } }, signal)
        : send('GET /scene', { uri }, signal));
      return { scene, diagnostics, name: body.name };
    },
  });
  if (query.isError)
    return (
      <Notice tone="bad" title="It cannot be placed like this">
        {query.error.message}
      </Notice>
    );
  return (
    <Loaded query={query} what="the 3D view">
      {({ scene, diagnostics, name }) => (
        <>
          <DiagnosticTable diagnostics={diagnostics} withFile />
          <HostedScene scene={scene} anchor={name} />
        </>
      )}
    </Loaded>
  );
}
