import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { documents, rows } from './documents';
import { parseFile } from './parse';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const WINDOWS_1252 = { '€': '\x80', '“': '\x93', '”': '\x94', '–': '\x96', œ: '\x9c' };
const windows1252 = (text) =>
  Buffer.from(
    text.replace(/[€“”–œ]/g, (character) => WINDOWS_1252[character]),
    'latin1',
  );
const cueWith = (hex) => Buffer.concat([Buffer.from('1\n00:00:01,000 --> 00:00:02,000\n'), Buffer.from(hex, 'hex')]);

const WAYS_TO_SAVE = {
  'UTF-8 with a mark': (text) => `\ufeff${text}`,
  'UTF-16LE with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-32LE': (text) => utf32(`\ufeff${text}`),
  'UTF-32BE': (text) => utf32(`\ufeff${text}`).swap32(),
  'windows-1252': windows1252,
  'accents apart from their letters': (text) => text.normalize('NFD'),
  CR: (text) => text.replaceAll('\n', '\r'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  'commas in times': (text) => text.replace(/(\d)\.(\d)/g, '$1,$2'),
  'dots in times': (text) => text.replace(/(:\d\d),(\d\d\d)/g, '$1.$2'),
  'short fractions': (text) => text.replace(/(:\d\d[.,]\d+?)0+\b/g, '$1'),
  'no hours': (text) => text.replace(/\b0+:(\d\d:)/g, '$1'),
  'no numbers': (text) => text.replace(/^\d\n/gm, ''),
  'double spacing': (text) => text.replaceAll('\n', '\n\n'),
  'blank lines at the ends and between cues': (text) => `\n\n${text.replaceAll('\n\n', '\n\n\n\n')}\n\n`,
  'a blank line inside a cue': (text) => text.replace('?\n', '?\n\n'),
  'a blank line after each timing line': (text) => text.replace(/-->.*\n/g, '$&\n'),
  'no blank lines between cues': (text) => text.replace(/\n\n(?=\d)/g, '\n'),
  'trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
  'no last line end': (text) => text.trimEnd(),
  'a trailing NUL': (text) => `${text}\0`,
  'a trailing Ctrl-Z': (text) => `${text.trimEnd()}\x1a`,
  'no WEBVTT line': (text) => text.replace('WEBVTT\n\n', ''),
};

describe.each(Object.entries(documents))('%s', (codec, text) => {
  test('a clean file is known by its content, whatever its name', async () => {
    expect(await parseFile(text, { uri: 'film.txt' })).toMatchObject({ codec, rows, warnings: [] });
  });

  test.each(Object.entries(WAYS_TO_SAVE))('%s gives the same cues', async (_, save) => {
    expect(await parseFile(save(text), { language: 'fr' })).toEqual(await parseFile(text));
  });
});

test.each([
  [['pl', 'pol', 'cze', 'sr-Latn', 'rum'], 'a3f3649f', 'Łódź'],
  [['sr', 'scc', 'bs'], '9a746f', 'što'],
  [['ru', 'rus', 'uk-UA', 'bul', 'sr', 'mac', 'uz-Cyrl'], 'ece8f0', 'мир'],
  [['el', 'gre', 'ell'], 'ede1e9', 'ναι'],
  [['tr', 'TUR'], 'fdfef0', 'ışğ'],
  [['he', 'heb', 'iw'], 'f9ece5ed', 'שלום'],
  [['ar', 'per', 'ar_EG'], 'e4dae3', 'نعم'],
  [['lt', 'lav', 'est'], 'e0e8fe', 'ąčž'],
  [['th', 'tha'], 'e4b7c2', 'ไทย'],
  [['vi', 'vie'], '5669eaf274', 'Việt'],
  [['ja', 'jpn'], '93fa967b', '日本'],
  [['zh', 'chi', 'zh-CN', 'zh-Hans-HK'], 'd6d0cec4', '中文'],
  [['zh-TW', 'zho-Hant', 'zh-HK', 'zht'], 'a4a4a4e5', '中文'],
  [['ko', 'kor'], 'c7d1b1db', '한글'],
  [['de', 'ger', 'pt-BR', 'pob'], '80e4', '€ä'],
])('the languages %j choose their code page', async (languages, hex, text) => {
  for (const language of languages) {
    expect(await parseFile(cueWith(hex), { language }), language).toMatchObject({ cues: [{ text }], warnings: [] });
  }
});

test.each([undefined, 'und', 'hi', 'not a tag'])('the language %s gives windows-1252 and advice', async (language) => {
  const { cues, warnings } = await parseFile(cueWith('80e4'), { language });
  expect(cues).toEqual([{ text: '€ä' }]);
  expect(warnings).toEqual([expect.stringMatching(/film.sub is not Unicode.*windows-1252.*`language` or `encoding`/)]);
});

test('an encoding wins over the language, but not over a byte order mark', async () => {
  expect((await parseFile(cueWith('cdc9d2'), { language: 'ru', encoding: 'koi8-r' })).cues).toEqual([{ text: 'мир' }]);
  expect((await parseFile(`\ufeff${documents.subrip}`, { encoding: 'koi8-r' })).rows).toEqual(rows);
  await expect(parseFile(cueWith('e4'), { encoding: 'klingon' })).rejects.toThrow(/"klingon", which is not a known/);
});

test('an XML declaration wins over the language, but not over bytes that are UTF-8', async () => {
  const text = documents.ttml.replace('UTF-8', 'ISO-8859-1');
  expect(await parseFile(windows1252(text), { language: 'ru' })).toMatchObject({ rows, warnings: [] });
  expect((await parseFile(text)).rows).toEqual(rows);
});

test('UTF-8 with a stray byte stays UTF-8', async () => {
  const bytes = Buffer.from(documents.subrip.replace('1984', '19#4'));
  bytes[bytes.indexOf('#')] = 0xe9;
  const result = await parseFile(bytes, { language: 'fr' });
  expect(result.rows).toEqual([rows[0], [3.25, 4, '19\ufffd4'], rows[2]]);
  expect(result.warnings).toEqual([expect.stringContaining('not UTF-8, first on line 8')]);
});

test.each([
  ['is empty', ''],
  ['is empty', '\ufeff \r\n'],
  ['is an HTML page', `<!DOCTYPE html>\n<html><pre>${documents.subrip}</pre></html>`],
  ['is compressed with gzip', gzipSync(documents.subrip)],
  ['is a binary file', Uint8Array.from({ length: 999 }, (_, i) => i * 37)],
  ['is in none of the subtitle formats TTML, SSA/ASS, WebVTT, SubRip: it starts with "Not found"', 'Not found'],
])('a file that %s is refused', async (cause, content) => {
  await expect(parseFile(content)).rejects.toThrow(`subtitles-unsupported: film.sub ${cause}`);
});
