const SCRIPT_PAGES: ReadonlyMap<string, string> = new Map([
  ['Cyrl', 'windows-1251'],
  ['Grek', 'windows-1253'],
  ['Hebr', 'windows-1255'],
  ['Arab', 'windows-1256'],
  ['Thai', 'windows-874'],
  ['Jpan', 'shift_jis'],
  ['Hans', 'gb18030'],
  ['Hant', 'big5'],
  ['Kore', 'euc-kr'],
]);

/** Languages in the Latin script that windows-1252 cannot spell. */
const LATIN_PAGES: readonly (readonly [page: string, languages: string])[] = [
  ['windows-1250', 'bs cs hr hu pl ro sk sl sq sr tk'],
  ['windows-1254', 'az ku tr uz'],
  ['windows-1257', 'et lt lv'],
  ['windows-1258', 'vi'],
];

/** Codes that subtitle sites use and no standard has. */
const SITE_CODES: ReadonlyMap<string, string> = new Map([
  ['pob', 'pt'],
  ['chs', 'zh-Hans'],
  ['zht', 'zh-Hant'],
  ['cht', 'zh-Hant'],
]);

/** What windows-1252 has at 0x80 to 0x9f. */
const WINDOWS_1252_ROWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The code page in which Windows saves text in a language, if it has one. `bytes` is that text. */
export function codePageOf(tag: string, bytes: Uint8Array): string | undefined {
  if (/^(?:und|mul|mis|zxx)$/i.test(tag)) return undefined;
  let locale: Intl.Locale;
  try {
    // This also turns three-letter codes, of both kinds, into two-letter ones.
    locale = new Intl.Locale(SITE_CODES.get(tag.toLowerCase()) ?? tag.trim().replaceAll('_', '-'));
  } catch {
    return undefined;
  }
  const { language, script } = locale.maximize();
  // Serbian and Bosnian are commonly written in either script, and seldom labelled with it.
  if (locale.script === undefined && (language === 'sr' || language === 'bs')) {
    return hasWholeWordsOutsideAscii(bytes) ? 'windows-1251' : 'windows-1250';
  }
  if (script !== 'Latn') return SCRIPT_PAGES.get(script ?? '');
  return LATIN_PAGES.find(([, languages]) => languages.split(' ').includes(language))?.[0] ?? 'windows-1252';
}

/** Decodes text, or returns `undefined` if the platform has no such encoding. */
export function decodeAs(bytes: Uint8Array, label: string): string | undefined {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(label.replace(/^(?:cp|windows|win)[-_]?(125\d|874|949)$/i, 'windows-$1'));
  } catch {
    return undefined;
  }
  const text = decoder.decode(bytes);
  if (decoder.encoding !== 'windows-1252') return text;
  // Some versions of Node decode it as Latin-1, which has control codes in these rows.
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_ROWS[control.charCodeAt(0) - 0x80]!);
}

function hasWholeWordsOutsideAscii(bytes: Uint8Array): boolean {
  let balance = 0;
  for (let i = 1; i < bytes.length; i++) if (bytes[i]! > 0x7f) balance += bytes[i - 1]! > 0x7f ? 1 : -1;
  return balance > 0;
}
