/** Where the basic set is not ASCII. */
const BASIC: Readonly<Record<number, string | undefined>> = {
  0x2a: 'á',
  0x5c: 'é',
  0x5e: 'í',
  0x5f: 'ó',
  0x60: 'ú',
  0x7b: 'ç',
  0x7c: '÷',
  0x7d: 'Ñ',
  0x7e: 'ñ',
  0x7f: '█',
};
const SPECIAL: string = '®°½¿™¢£♪à èâêîôû';
const SPANISH_AND_FRENCH: string = "ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»";
const PORTUGUESE_AND_GERMAN: string = 'ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘';

/** The character for a code from 0x20 to 0x7f. */
export function basicCharacter(code: number): string {
  return BASIC[code] ?? String.fromCharCode(code);
}

/** The character for 0x11 and then a code from 0x30 to 0x3f. */
export function specialCharacter(code: number): string {
  return SPECIAL[code & 0x0f]!;
}

/** The character for 0x12 or 0x13 and then a code from 0x20 to 0x3f. */
export function extendedCharacter(set: number, code: number): string {
  return (set === 0x12 ? SPANISH_AND_FRENCH : PORTUGUESE_AND_GERMAN)[code & 0x1f]!;
}
