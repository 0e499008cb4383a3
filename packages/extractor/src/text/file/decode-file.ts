import type { SubtitleFile } from '@exoweb/common';
import { viewOf } from '../../io/byte-reader';
import { hasMagic } from '../../io/magic';
import { codePageOf, decodeAs } from './code-pages';

/** The text of a file, and what is wrong or doubtful about it, in words that follow the file's name. */
export type DecodedFile =
  { readonly text: string; readonly problem?: string } | { readonly text?: undefined; readonly problem: string };

const ADVICE = "set the subtitle file's `language` or `encoding`, or save it as UTF-8";

/** Decodes a file by the best evidence there is: its own marks, the app's word, its bytes, and last its language. */
export function decodeFile(
  bytes: Uint8Array,
  { language, encoding }: Pick<SubtitleFile, 'language' | 'encoding'>,
): DecodedFile {
  if (hasMagic(bytes, '\xff\xfe\0\0')) return { text: decodeUtf32(bytes, true) };
  if (hasMagic(bytes, '\0\0\xfe\xff')) return { text: decodeUtf32(bytes, false) };
  const utf16 = utf16Order(bytes);
  // Half a character at the end is a one-byte end mark, or a cut.
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes.subarray(0, bytes.length & ~1)) };

  const hasMark = hasMagic(bytes, '\xef\xbb\xbf') === true;
  const body = hasMark ? bytes.subarray(3) : bytes;
  const text = new TextDecoder().decode(body);
  const isUtf8 = !text.includes('\ufffd') || new TextEncoder().encode(text).every((byte, i) => byte === body[i]);
  if (encoding !== undefined && !(hasMark && isUtf8)) return decodeChecked(body, encoding);
  if (isUtf8) return { text };
  if (isMostlyUtf8(text)) return { text, problem: damage(text, 'UTF-8') };

  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(text.slice(0, 256))?.[1];
  // A declaration of Unicode has outlived a conversion, since the bytes are not that.
  if (declared !== undefined && !/^(?:utf|ucs|unicode)/i.test(declared)) return decodeChecked(body, declared);
  const codePage = language === undefined ? undefined : codePageOf(language, body);
  if (codePage !== undefined) return decodeChecked(body, codePage);
  const reason = language === undefined ? 'has no language' : `no code page is known for the language "${language}"`;
  return {
    text: decodeAs(body, 'windows-1252') ?? text,
    problem: `is not Unicode and ${reason}, so it is read as windows-1252. If letters look wrong, ${ADVICE}`,
  };
}

function decodeChecked(bytes: Uint8Array, encoding: string): DecodedFile {
  const text = decodeAs(bytes, encoding);
  if (text === undefined) return { problem: `is said to be in "${encoding}", which is not a known encoding` };
  return text.includes('\ufffd') ? { text, problem: damage(text, encoding) } : { text };
}

function damage(text: string, encoding: string): string {
  const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length;
  return `has bytes that are not ${encoding}, first on line ${line}. If letters look wrong, ${ADVICE}`;
}

/** Text in a legacy code page forms valid UTF-8 only by chance: a third of the time at most, in Chinese or Thai. */
function isMostlyUtf8(text: string): boolean {
  let valid = 0;
  let invalid = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit === 0xfffd) invalid++;
    else if (unit > 0x7f) valid++;
  }
  return valid >= 2 * invalid - 1;
}

/** Times and markup are ASCII in every language, so UTF-16 with no mark shows by the side that its zeros are on. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (hasMagic(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasMagic(bytes, '\xfe\xff')) return 'utf-16be';
  const units = Math.min(bytes.length >> 1, 2048);
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * units; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    else if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (Math.abs(little - big) <= units / 8) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = viewOf(bytes);
  let text = '';
  for (let i = 4; i + 4 <= bytes.length; i += 4) {
    const point = view.getUint32(i, isLittleEndian);
    text += point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point);
  }
  return text;
}
