import { download } from '../api/client.ts';
import { ActionButton } from '../components/action.tsx';

/** The download stays in memory this long, by when any browser has begun to save it. */
const KEEP_BLOB_MS = 60_000;

/** Fetches a download and then saves it. The server can refuse, and a plain link would then show the refusal's JSON. */
export async function save(
  route: 'GET /flatten' | 'GET /archive' | 'GET /gcode' | 'GET /checkout',
  uri: string,
): Promise<void> {
  const response = await download(route, { uri });
  const disposition = response.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  const link = document.createElement('a');
  link.download = encoded ? decodeURIComponent(encoded) : (/filename="?([^"]+)/.exec(disposition)?.[1] ?? '');
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_BLOB_MS);
}

/** Offers the model with all the files that it links to, as one plain file or as an archive. */
export function Downloads({ address }: { address: string }) {
  return (
    <>
      <ActionButton act={() => save('GET /flatten', address)}>One file for CAD</ActionButton>
      <ActionButton act={() => save('GET /archive', address)}>ZIP</ActionButton>
    </>
  );
}
