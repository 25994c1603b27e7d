import { useState } from 'react';
import { followable } from '../address.ts';

export const PICTURE_NAME = /\.(png|jpe?g|gif|webp|avif)$/i;

/** Only raster pictures of this server are shown: another host would learn who looks, and SVG is never served as such. */
export function Picture({ uri, base, label }: { uri: string; base: string; label: string }) {
  const url = followable(uri, base);
  const [failed, setFailed] = useState<string>();
  if (url?.origin !== location.origin || !PICTURE_NAME.test(url.pathname) || failed === url.href)
    return <span className="quiet">[{label || 'picture'}]</span>;
  return (
    <img className="picture" src={url.href} alt={label} loading="lazy" onError={() => setFailed(url.href)} />
  );
}
