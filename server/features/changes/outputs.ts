/** Where an upload goes unless the request says otherwise. */

export const INTERFACE_ENDING = '.interface.p21';

export function withoutEnding(path: string): string {
  return /[^/]\.\w+$/.test(path) ? path.replace(/\.\w+$/, '') : `${path}-parts`;
}

export function usualOutput(path: string, as: 'split' | 'expose' | 'unpack'): string {
  return withoutEnding(path) + (as === 'expose' ? INTERFACE_ENDING : '');
}
