/** The names that HTML has for U+00A0 to U+00FF, in order. */
const LATIN_1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3
acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig
Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave
Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave
iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`;

const OTHERS = `amp& lt< gt> quot" apos' lrm\u200e rlm\u200f zwnj\u200c zwj\u200d ndash– mdash— lsquo‘ rsquo’ sbquo‚
ldquo“ rdquo” bdquo„ hellip… bull• euro€ trade™ OEligŒ oeligœ ScaronŠ scaronš larr← rarr→ sung♪ hearts♥`;

const NAMED: ReadonlyMap<string, string> = new Map([
  ...LATIN_1.split(/\s/).map((name, i) => [name, String.fromCharCode(0xa0 + i)] as const),
  ...OTHERS.split(/\s/).map((entry) => [entry.slice(0, -1), entry.slice(-1)] as const),
]);

/** Replaces numeric character references, and the named ones of HTML that subtitles use. Others stay as they are. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#\d{1,7}|#x[\da-f]{1,6}|\w{2,8});/gi, (whole, name: string) => {
    if (!name.startsWith('#')) return NAMED.get(name) ?? whole;
    const point = Number(`0${name.slice(1)}`);
    const isCharacter = point > 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
    return isCharacter ? String.fromCodePoint(point) : '\ufffd';
  });
}
