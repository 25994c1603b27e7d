import { useMutation } from '@tanstack/react-query';
import { addressOf, baseName, type Place } from '../address.ts';
import { request } from '../api/request.ts';

/** Long enough for any browser to have begun saving. */
const KEEP_BLOB_MS = 60_000;

/** A plain link would carry no token, and would be answered with this page. */
async function save(place: Place): Promise<void> {
  const bytes = await (await request(addressOf(place))).blob();
  const link = document.createElement('a');
  // Under its own type, an uploaded page could be opened as one of this origin.
  link.href = URL.createObjectURL(bytes.slice(0, bytes.size, 'application/octet-stream'));
  link.download = baseName(place);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_BLOB_MS);
}

export function Download({ place }: { place: Place }) {
  const saving = useMutation({ mutationFn: save });
  return (
    <>
      <button type="button" disabled={saving.isPending} onClick={() => saving.mutate(place)}>
        {saving.isPending ? 'Downloading…' : 'Download'}
      </button>
      {saving.error && (
        <span role="alert" className="failed">
          {saving.error.message}
        </span>
      )}
    </>
  );
}
