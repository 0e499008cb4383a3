/** Whether `bytes` holds the Latin-1 `text` at `offset`, or `undefined` if it ends before that is clear. */
export function hasMagic(bytes: Uint8Array, text: string, offset: number = 0): boolean | undefined {
  for (let i = 0; i < text.length; i++) {
    if (offset + i >= bytes.length) return undefined;
    if (bytes[offset + i] !== text.charCodeAt(i)) return false;
  }
  return true;
}
