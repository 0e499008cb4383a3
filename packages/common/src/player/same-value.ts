/** Deeper than any real setting or item; it only stops a cycle. */
const MAX_DEPTH = 32;

/** Compares plain data by value, and anything else by identity. An absent field equals an `undefined` one. */
export function isSameValue(a: unknown, b: unknown, depth: number = 0): boolean {
  if (a === b) return true;
  if (depth > MAX_DEPTH) return false;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((value, index) => isSameValue(value, b[index], depth + 1));
  }
  if (a instanceof Uint8Array && b instanceof Uint8Array) {
    return a.length === b.length && a.every((byte, index) => byte === b[index]);
  }
  if (!isPlainObject(a) || !isPlainObject(b)) return Object.is(a, b);
  for (const key in a) if (!isSameValue(a[key], b[key], depth + 1)) return false;
  for (const key in b) if (a[key] === undefined && b[key] !== undefined) return false;
  return true;
}

function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  // Not a comparison with Object.prototype, as an object from an iframe has its own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
