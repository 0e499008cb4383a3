import type { CueStyle, Format, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../subtitles';
import { basicCharacter, extendedCharacter, specialCharacter } from './cea608-characters';
import { Cea608Screen } from './cea608-screen';
import { ScreenChanges } from './cells';

/** By the three bits that name a colour. The last is only a background. */
const COLORS: readonly string[] = [
  '#ffffff',
  '#00ff00',
  '#0000ff',
  '#00ffff',
  '#ff0000',
  '#ffff00',
  '#ff00ff',
  '#000000',
];
/** The row, from zero, that an address code's first byte names. Its second byte may add one. */
const ADDRESSED_ROWS: readonly number[] = [10, 0, 2, 11, 13, 4, 6, 8];
const ITALICS: number = 7;
const SOLID_BLOCK: number = 0x7f;

/** Makes a parser for one of the channels CC1 to CC4. */
export function createCea608Parser({ captionChannel = 1 }: Format): SubtitleParser {
  return new Cea608Parser(captionChannel);
}

class Cea608Parser implements SubtitleParser {
  readonly #field: number;
  readonly #channelBit: number;
  readonly #screen: Cea608Screen = new Cea608Screen();
  readonly #changes: ScreenChanges = new ScreenChanges();
  /** Whether characters are for this channel, and not for the field's other one or for extended data services. */
  #isAddressed: boolean = false;
  /** Whether the channel is sending its text service, which is not captions. */
  #isTextMode: boolean = false;
  /** Commands are sent twice in case one is lost. */
  #repeatable: number | undefined;

  constructor(channel: number) {
    this.#field = channel > 2 ? 1 : 0;
    this.#channelBit = channel % 2 === 0 ? 8 : 0;
  }

  parse({ timeUs, data }: Sample): readonly TimedCues[] {
    for (let at = 0; at + 2 < data.length; at += 3) {
      if ((data[at]! & 7) === (4 | this.#field)) this.#readPair(data[at + 1]!, data[at + 2]!);
    }
    return this.#changes.take(timeUs, this.#screen.toCues());
  }

  #readPair(firstByte: number, secondByte: number): void {
    const [first, second] = [firstByte & 0x7f, secondByte & 0x7f];
    if (first === 0 && second === 0) return;
    const repeatable = this.#repeatable;
    this.#repeatable = undefined;
    if (first > 0 && first < 0x10) {
      if (this.#field === 1) this.#isAddressed = false;
    } else if (first >= 0x10 && first < 0x20) {
      const code = (first << 8) | second;
      if (!hasOddParity(firstByte) || !hasOddParity(secondByte) || code === repeatable || second < 0x20) return;
      this.#repeatable = code;
      this.#isAddressed = (first & 8) === this.#channelBit;
      if (this.#isAddressed) this.#readControl(first & ~8, second);
    } else if (this.#isAddressed && !this.#isTextMode) {
      for (const byte of [firstByte, secondByte]) {
        if ((byte & 0x7f) >= 0x20) this.#screen.write(basicCharacter(hasOddParity(byte) ? byte & 0x7f : SOLID_BLOCK));
      }
    }
  }

  #readControl(first: number, second: number): void {
    const screen = this.#screen;
    // The second field should use 0x15, and often uses 0x14.
    if ((first === 0x14 || first === 0x15) && second < 0x30) return this.#readCommand(second);
    if (this.#isTextMode) return;
    if (second >= 0x40) {
      const row = ADDRESSED_ROWS[first & 7]! + (second & 0x20 && first !== 0x10 ? 1 : 0);
      const isIndent = (second & 0x10) !== 0;
      screen.moveTo(row, isIndent ? (second & 0x0e) * 2 : 0);
      screen.style = restyle({}, isIndent ? second & 1 : second);
    } else if (first === 0x11 && second < 0x30) {
      // The code takes up a column, which an underline does not reach into from either side.
      const { style } = screen;
      screen.style = style.backgroundColor ? { backgroundColor: style.backgroundColor } : {};
      screen.write(' ');
      screen.style = restyle(style, second);
    } else if (first === 0x11) {
      screen.write(specialCharacter(second));
    } else if (first === 0x12 || first === 0x13) {
      // It follows a stand-in, for decoders that lack the set.
      screen.backspace();
      screen.write(extendedCharacter(first, second));
    } else if (first === 0x10 && second < 0x30) {
      screen.style = { ...screen.style, backgroundColor: COLORS[(second >> 1) & 7]! + (second & 1 ? '80' : '') };
    } else if (first === 0x17) {
      if (second >= 0x21 && second <= 0x23) screen.tab(second & 3);
      else if (second === 0x2d) screen.style = { ...screen.style, backgroundColor: '#00000000' };
      else if (second === 0x2e || second === 0x2f)
        screen.style = { ...restyle(screen.style, second & 1), color: '#000000' };
    }
  }

  #readCommand(code: number): void {
    const screen = this.#screen;
    if (code === 0x2a || code === 0x2b) {
      this.#isTextMode = true;
    } else if (code === 0x20 || code === 0x29) {
      this.#isTextMode = false;
      screen.setMode(code === 0x20 ? 'pop-on' : 'paint-on');
    } else if (code >= 0x25 && code <= 0x27) {
      this.#isTextMode = false;
      screen.setMode('roll-up', code - 0x23);
    } else if (code === 0x2f) {
      this.#isTextMode = false;
      screen.swapMemories();
    } else if (code === 0x2c) screen.eraseShown();
    else if (code === 0x2e) screen.eraseHidden();
    else if (this.#isTextMode) return;
    else if (code === 0x21) screen.backspace();
    else if (code === 0x24) screen.deleteToEndOfRow();
    else if (code === 0x2d) screen.carriageReturn();
    else if (code === 0x28) screen.write(' ');
  }
}

/** Applies the four bits that address and mid-row codes share. Italics keep the colour, and a colour ends italics. */
function restyle({ color: oldColor, backgroundColor }: CueStyle, code: number): CueStyle {
  const index = (code >> 1) & 7;
  const color = index === ITALICS ? oldColor : index > 0 ? COLORS[index] : undefined;
  return {
    ...(color && { color }),
    ...(backgroundColor && { backgroundColor }),
    ...(index === ITALICS && { isItalic: true }),
    ...((code & 1) === 1 && { isUnderlined: true }),
  };
}

function hasOddParity(byte: number): boolean {
  return ((0x6996 >> ((byte ^ (byte >> 4)) & 0x0f)) & 1) === 1;
}
