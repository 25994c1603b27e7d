/** Finds a cookie in a `Cookie` header. This server's cookies hold only base64url. */
export function cookieIn(header: string | undefined, name: string): string | undefined {
  return new RegExp(`(?:^|; *)${name}=([\\w-]+)`).exec(header ?? '')?.[1];
}

/** Gives the value of a `Set-Cookie` header. An empty `value` takes the cookie away. */
export function cookieFor(origin: string, name: string, value: string, lifetimeMs: number): string {
  const secure = origin.startsWith('https:') ? '; Secure' : '';
  return `${name}=${value}; Path=/; HttpOnly; SameSite=Lax; Max-Age=${value ? lifetimeMs / 1000 : 0}${secure}`;
}
