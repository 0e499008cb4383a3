import { PlaybackError, type SubtitleFile } from '@exoweb/common';
import { hasMagic } from '../../io/magic';
import type { SubtitleFormat } from '../../subtitles';
import { MAX_DOCUMENT_BYTES } from '../parsing/limits';
import { decodeFile } from './decode-file';

/** Files that people take for subtitles, by their first bytes. */
const BINARY_KINDS: readonly (readonly [magic: string, problem: string])[] = [
  ['PK\x03\x04', 'is a ZIP archive or an office document: unpack it, or save it as plain text'],
  ['\x1f\x8b', 'is compressed with gzip: unpack it, or serve it with Content-Encoding: gzip'],
  ['Rar!', 'is a RAR archive: unpack it'],
  ['7z\xbc\xaf', 'is a 7-Zip archive: unpack it'],
  ['{\\rtf', 'is rich text (RTF): save it as plain text'],
  ['%PDF', 'is a PDF document, not subtitles'],
];

/** Does the work of `readSubtitleFile`. */
export function identifyFile(
  bytes: Uint8Array,
  file: Pick<SubtitleFile, 'uri' | 'language' | 'encoding'>,
  formats: readonly SubtitleFormat[],
  warn: (warning: PlaybackError) => void,
): { readonly codec: string; readonly data: Uint8Array } {
  // A data: URI holds the whole file.
  const name = file.uri.startsWith('data:') ? 'the subtitle file' : file.uri;
  const unsupported = (problem: string): PlaybackError =>
    new PlaybackError('subtitles-unsupported', `${name} ${problem}`, { uri: file.uri });

  if (bytes.length > MAX_DOCUMENT_BYTES) throw unsupported(`is over the limit of ${MAX_DOCUMENT_BYTES} bytes`);
  const kind = BINARY_KINDS.find(([magic]) => hasMagic(bytes, magic));
  if (kind) throw unsupported(kind[1]);

  const decoded = decodeFile(bytes, file);
  if (decoded.text === undefined) throw unsupported(decoded.problem);
  const text = withAccentsJoined(withoutPadding(decoded.text));
  if (text.trim() === '') throw unsupported('is empty');
  const head = text.slice(0, 4096);
  if (/^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<(?:!doctype html|html|head|body)[\s>]/i.test(head)) {
    throw unsupported('is an HTML page, not subtitles: the server may have sent an error or a login page');
  }
  if (isBinary(head)) throw unsupported('is a binary file, not subtitles in text');

  const codec = formats.find((format) => format.sniff?.(text))?.codecs[0];
  if (codec === undefined) {
    const names = formats.filter((format) => 'sniff' in format).map((format) => format.name);
    const start = JSON.stringify(text.trimStart().slice(0, 40));
    throw unsupported(`is in none of the subtitle formats ${names.join(', ')}: it starts with ${start}`);
  }
  if (decoded.problem !== undefined) warn(unsupported(decoded.problem));
  return { codec, data: new TextEncoder().encode(text) };
}

/** Drops the NULs and Ctrl-Z that old editors end a file with, and the byte order marks of files joined into one. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a\r\n '.includes(text[end - 1]!)) end--;
  return text.slice(0, end).replaceAll('\ufeff', '');
}

/** macOS and windows-1258 store accents apart from their letters. Normalising all the text would also swap some kanji. */
function withAccentsJoined(text: string): string {
  return text.replace(/\p{L}[\u0300-\u036f\u3099\u309a]{1,4}/gu, (letter) => letter.normalize());
}

function isBinary(text: string): boolean {
  const controls = [...text].filter((character) => character < ' ' && !'\t\n\v\f\r'.includes(character));
  return controls.length > text.length / 32;
}
