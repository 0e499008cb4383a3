import type { MediaMetadata } from '@exoweb/common';

const UTF_8: number = 3;
const FRONT_COVER: number = 3;

/** An ID3v2.4 tag with the title, artist, album and artwork, for a container to give as timed metadata. */
export function writeId3Tag({ title, artist, albumTitle, artwork }: MediaMetadata): Uint8Array {
  const frames = Object.entries({ TIT2: title, TPE1: artist, TALB: albumTitle }).flatMap(([id, text]) =>
    text === undefined ? [] : frame(id, [Uint8Array.of(UTF_8), encode(text)]),
  );
  if (artwork) {
    const head = Uint8Array.of(UTF_8, ...encode(artwork.mimeType), 0, FRONT_COVER, 0);
    frames.push(...frame('APIC', [head, artwork.data]));
  }
  const parts = [encode('ID3\x04\0\0'), syncsafe(lengthOf(frames)), ...frames];
  const tag = new Uint8Array(lengthOf(parts));
  let offset = 0;
  for (const part of parts) {
    tag.set(part, offset);
    offset += part.length;
  }
  return tag;
}

function frame(id: string, content: readonly Uint8Array[]): Uint8Array[] {
  return [encode(id), syncsafe(lengthOf(content)), new Uint8Array(2), ...content];
}

function encode(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

function lengthOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

function syncsafe(value: number): Uint8Array {
  return Uint8Array.from([21, 14, 7, 0], (shift) => (value >> shift) & 0x7f);
}
