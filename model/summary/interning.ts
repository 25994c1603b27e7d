/** Lets the many fragments that say the same thing share one copy of it in memory. */
import { hash } from 'node:crypto';

/** Gives a function that gives, for values with the same JSON, always the first of them. Nobody may change those. */
export function interning(): <Value>(value: Value) => Value {
  const known = new Map<string, unknown>();
  return <Value>(value: Value): Value => {
    const key = hash('sha256', JSON.stringify(value), 'base64');
    if (!known.has(key)) known.set(key, value);
    return known.get(key) as Value;
  };
}
