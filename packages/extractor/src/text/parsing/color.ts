import { COLOR_NAMES } from './color-names';

/** A colour as cues give it, from parts between 0 and 255. */
export function colorOf(red: number, green: number, blue: number, alpha: number = 255): string {
  const digits = [red, green, blue, alpha].map((part) => Math.min(255, Math.round(part)).toString(16).padStart(2, '0'));
  return `#${(digits[3] === 'ff' ? digits.slice(0, 3) : digits).join('')}`;
}

/** Reads a name, `#` and digits, or `rgb()`. `opaque` is the alpha of a solid colour: 1 in CSS, and 255 in TTML. */
export function parseColor(value: string, opaque: 1 | 255 = 1): string | undefined {
  const text = value.trim().toLowerCase();
  if (text === 'transparent') return '#00000000';
  const digits = COLOR_NAMES.get(text) ?? /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(text)?.[1];
  if (digits !== undefined) {
    const full = digits.length < 6 ? digits.replace(/./g, '$&$&') : digits;
    return `#${full.slice(6) === 'ff' ? full.slice(0, 6) : full}`;
  }
  const parts = /^rgba?\(([\d\s.,%/]{5,64})\)$/.exec(text)?.[1]?.match(/[\d.]+%?/g) ?? [];
  const [red, green, blue, alpha] = parts.map((part, i) => {
    if (part.endsWith('%')) return (parseFloat(part) * 255) / 100;
    // A point shows that the author of a TTML document had CSS in mind.
    return Number(part) * (i === 3 && (opaque === 1 || part.includes('.')) ? 255 : 1);
  });
  if (red === undefined || green === undefined || blue === undefined) return undefined;
  return Number.isNaN(red + green + blue + (alpha ?? 0)) ? undefined : colorOf(red, green, blue, alpha);
}
