/** Values by macro name. One that is undefined is not known. */
export type Macros = Readonly<Record<string, string | number | readonly number[] | undefined>>;

/** VAST's own macros, which become -1 where their value is not known. Other text in brackets is left alone. */
const STANDARD: ReadonlySet<string> = new Set(
  `ADCATEGORIES ADCOUNT ADPLAYHEAD ADSERVINGID ADTYPE APIFRAMEWORKS APPBUNDLE ASSETURI BLOCKEDADCATEGORIES
  BREAKMAXADLENGTH BREAKMAXADS BREAKMAXDURATION BREAKMINADLENGTH BREAKMINDURATION BREAKPOSITION CLICKPOS CLICKTYPE
  CLIENTUA CONTENTID CONTENTPLAYHEAD CONTENTURI DEVICEIP DEVICEUA DOMAIN ERRORCODE EXTENSIONS GDPRCONSENT IFA IFATYPE
  INVENTORYSTATE LATLONG LIMITADTRACKING MEDIAMIME MEDIAPLAYHEAD OMIDPARTNER PAGEURL PLACEMENTTYPE PLAYERCAPABILITIES
  PLAYERSIZE PLAYERSTATE PODSEQUENCE REASON REGULATIONS SERVERUA TRANSACTIONID UNIVERSALADID
  VERIFICATIONVENDORS`.split(/\s+/),
);

/** Servers that build their URLs with an encoder escape the brackets too. */
const MACRO: RegExp = /(?:\[|%5[Bb])(\w+)(?:\]|%5[Dd])/g;

/** The macros that any request has. */
export function generalMacros(unixTimeMs: number): Macros {
  return {
    TIMESTAMP: new Date(unixTimeMs).toISOString(),
    CACHEBUSTING: 10_000_000 + Math.floor(Math.random() * 90_000_000),
    SERVERSIDE: 0,
    // AdCOM's numbers for VAST 2.0 to 4.2, and for their wrappers.
    VASTVERSIONS: [2, 3, 5, 6, 7, 8, 11, 12, 13, 14],
  };
}

/** Puts values in place of a URI's macros. Each is percent-encoded, but not the commas of a list. */
export function expandMacros(uri: string, macros: Macros): string {
  return uri.replace(MACRO, (macro, name: string) => {
    const value = Object.hasOwn(macros, name) ? macros[name] : undefined;
    if (value === undefined) return STANDARD.has(name) ? '-1' : macro;
    // Half of a surrogate pair would make the encoder throw.
    return typeof value === 'string' ? encodeURIComponent(value.replace(/\p{Cs}/gu, '\ufffd')) : String(value);
  });
}

/** A time as `HH:MM:SS.mmm`. */
export function formatPlayhead(timeUs: number): string {
  const timeMs = Math.max(0, Math.floor(timeUs / 1000));
  const hours = String(Math.floor(timeMs / 3_600_000)).padStart(2, '0');
  return hours + new Date(timeMs % 3_600_000).toISOString().slice(13, 23);
}
