import { request } from './programs.ts';

/** As much of a browser as signing in needs. It keeps the cookies of one site, and follows no redirect by itself. */
export function cookieJar(url) {
  const cookies = new Map();
  const header = () => ({ cookie: [...cookies].map((pair) => pair.join('=')).join('; '), origin: url });
  const keep = (response) => {
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      value ? cookies.set(name, value) : cookies.delete(name);
    }
    return response;
  };
  const api = async (route, body?) =>
    keep(await request(url, undefined, route.replace(/^([A-Z]+ )?/, '$1/api/v1/'), body, header()));
  return {
    cookies,
    api,
    user: async () => (await api('session')).body.user,
    /** Gives the address that the answer redirects to. */
    async open(address) {
      const response = keep(await fetch(address, { redirect: 'manual', headers: header() }));
      const [text, location] = [await response.text(), response.headers.get('location')];
      if (location === null) throw new Error(`${address} answered ${response.status}: ${text}`);
      return location;
    },
  };
}
