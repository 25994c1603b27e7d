import { download } from '../api/client.ts';

/** The download stays in memory this long, by when any browser has begun to save it. */
const KEEP_BLOB_MS = 60_000;

/** Fetches a download and then saves it. The server can refuse, and a plain link would then show the refusal's JSON. */
export async function save(
  route: 'GET /flatten' | 'GET /archive' | 'GET /gcode' | 'GET /checkout' | 'GET /bom/csv',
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
