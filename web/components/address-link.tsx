import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { followable, readable } from '../address.ts';

interface Props {
  uri: string;
  /** The address of the file in which `uri` is written. */
  base?: string;
  children?: ReactNode;
}

export function AddressLink({ uri, base = '/', children = readable(uri) }: Props) {
  const here = useLocation();
  const url = followable(uri, base);
  if (!url) return <span className="code">{children}</span>;
  // The router would take a path that starts with two slashes for another host.
  if (url.origin === location.origin && !url.pathname.startsWith('//')) {
    // Following a name within the file keeps the tab and its page.
    const search = url.search || (url.pathname === here.pathname ? here.search : '');
    return (
      <Link className="code" to={url.pathname + search + url.hash}>
        {children}
      </Link>
    );
  }
  return (
    <a className="code external" href={url.href} rel="noreferrer nofollow">
      {children}
    </a>
  );
}
