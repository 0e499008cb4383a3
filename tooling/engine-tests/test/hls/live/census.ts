import { Session } from 'node:inspector/promises';

/** Runs in the inspector, on an array of every object. Proxies and prototypes are of no known kind, and count as one. */
const COUNT = `function () {
  const { types } = process.getBuiltinModule('node:util');
  let count = 0;
  let byteCount = 0;
  for (const object of this) {
    count++;
    if (types.isProxy(object)) continue;
    if (Array.isArray(object)) count += object.length;
    else if (types.isMap(object) || types.isSet(object)) count += object.size;
    else if (types.isArrayBuffer(object)) byteCount += object.byteLength;
  }
  return { count, byteCount };
}`;

/**
 * Collects garbage, and counts what is left on this thread: objects, closures, and the entries of arrays, maps and sets.
 * Unlike the heap's size, that does not move as code is compiled, and unlike a walk it sees into private fields.
 */
export async function takeCensus() {
  const session = new Session();
  session.connect();
  try {
    const { result: prototype } = await session.post('Runtime.evaluate', { expression: 'Object.prototype' });
    const { objects } = await session.post('Runtime.queryObjects', { prototypeObjectId: prototype.objectId });
    const call = { objectId: objects.objectId, functionDeclaration: COUNT, returnByValue: true };
    const { result, exceptionDetails } = await session.post('Runtime.callFunctionOn', call);
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  } finally {
    session.disconnect();
  }
}
