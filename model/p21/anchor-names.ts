export function isUuid(name: string): boolean {
  return name.length === 36 && /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(name);
}

/** What two anchor names share if they are the same. Case counts in every name but a UUID. */
export function anchorKey(name: string): string {
  return isUuid(name) ? name.toLowerCase() : name;
}
