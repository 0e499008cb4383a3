/** The subtypes of the images' MIME types. */
export type ImageKind = 'jpeg' | 'png' | 'webp' | 'gif' | 'bmp' | 'avif' | 'heic' | 'heif';

/**
 * A dot is any byte. Only the major brand of an ISO file counts: image sequences (`avis`, `msf1`) are video, and list
 * the still brands as compatible.
 */
const SIGNATURES: readonly (readonly [kind: ImageKind, signature: string])[] = [
  ['jpeg', '\xff\xd8\xff'],
  ['png', '\x89PNG\r\n\x1a\n'],
  ['webp', 'RIFF....WEBP'],
  ['gif', 'GIF8.a'],
  ['bmp', 'BM..........\0\0.\0\0\0'],
  ['avif', '\0\0..ftypavif'],
  ['heic', '\0\0..ftyphei'],
  ['heif', '\0\0..ftypmif'],
];

/** The kind of image that starts with `head`, false if none does, or `undefined` if that takes more bytes: 18 at most. */
export function sniffImage(head: Uint8Array): ImageKind | false | undefined {
  const [kind, signature] =
    SIGNATURES.find(([, text]) =>
      head.subarray(0, text.length).every((byte, i) => text[i] === '.' || text.charCodeAt(i) === byte),
    ) ?? [];
  return signature === undefined ? false : head.length < signature.length ? undefined : kind;
}
