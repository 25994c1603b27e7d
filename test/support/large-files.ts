import { createHash } from 'node:crypto';
import { pointerText } from '../../storage/lfs/pointer.ts';

/** Sends bytes to a repository's Git LFS. `pointer` is what git then holds in their place. */
export async function uploadLarge(url, account, name, bytes) {
  const object = { oid: createHash('sha256').update(bytes).digest('hex'), size: Buffer.byteLength(bytes) };
  const response = await fetch(`${url}/${name}.git/info/lfs/objects/${object.oid}?size=${object.size}`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${account.token}` },
    body: bytes,
  });
  return { ...object, status: response.status, body: await response.json(), pointer: pointerText(object) };
}
