/** Codes that name no language: undetermined, several, none and uncoded. */
const NO_LANGUAGE: RegExp = /^(und|mul|zxx|mis)?$/i;

/** The BCP 47 form of a code from media, so that `fre`, `fra` and `FR` are all `fr`. */
export function languageTag(code: string | undefined): string | undefined {
  const tag = code?.trim().replaceAll('_', '-') ?? '';
  if (NO_LANGUAGE.test(tag)) return undefined;
  try {
    return Intl.getCanonicalLocales(tag)[0];
  } catch {
    return tag;
  }
}

/** Whether two codes name one language, or varieties of one. */
export function isSameLanguage(a: string | undefined, b: string | undefined): boolean {
  return languageTag(a)?.split('-')[0] === languageTag(b)?.split('-')[0];
}

/** What a reader of `locale` calls a language. A code that the browser does not know stands for itself. */
export function languageName(code: string | undefined, locale: string | undefined): string | undefined {
  const tag = languageTag(code);
  if (tag === undefined) return undefined;
  try {
    const options: Intl.DisplayNamesOptions = { type: 'language', languageDisplay: 'standard', fallback: 'none' };
    const name = new Intl.DisplayNames(locale, options).of(tag);
    return name?.replace(/^./u, (first) => first.toLocaleUpperCase(locale)) ?? tag;
  } catch {
    return tag;
  }
}
