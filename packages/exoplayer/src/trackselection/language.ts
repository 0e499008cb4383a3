/** Codes that name no language: undetermined, several, none and uncoded. */
const NO_LANGUAGE: ReadonlySet<string> = new Set(['', 'und', 'mul', 'zxx', 'mis']);

/** Gives the BCP 47 form of a language code in lower case: `fre`, `fra` and `FR` are all `fr`. */
function normalizeLanguage(code: string | undefined): string | undefined {
  const tag = code?.trim().replaceAll('_', '-').toLowerCase() ?? '';
  if (NO_LANGUAGE.has(tag)) return undefined;
  try {
    return Intl.getCanonicalLocales(tag)[0]?.toLowerCase();
  } catch {
    // Media carry all sorts of things here. An ill-formed code can still equal the one that the app asks for.
    return tag;
  }
}

/** Whether a code names a language. */
export function isLanguage(code: string | undefined): boolean {
  return normalizeLanguage(code) !== undefined;
}

/** 3 for the same tag, 2 if one is a variety of the other (`pt` and `pt-BR`), 1 for two varieties, else 0. */
function closeness(a: string, b: string): number {
  if (a === b) return 3;
  if (a.startsWith(`${b}-`) || b.startsWith(`${a}-`)) return 2;
  return a.split('-')[0] === b.split('-')[0] ? 1 : 0;
}

/** Scores a language against preferences, best first. Any match with an earlier one beats a later one; none gives 0. */
export function scoreLanguage(code: string | undefined, preferences: readonly (string | undefined)[] = []): number {
  const language = normalizeLanguage(code);
  if (language === undefined) return 0;
  for (const [rank, preference] of preferences.entries()) {
    const wanted = normalizeLanguage(preference);
    const score = wanted === undefined ? 0 : closeness(language, wanted);
    if (score > 0) return (preferences.length - rank) * 4 + score;
  }
  return 0;
}
