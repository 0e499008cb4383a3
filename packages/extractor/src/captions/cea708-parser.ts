import type { Format, Sample } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '../subtitles';
import { Cea708Window } from './cea708-window';
import { ScreenChanges } from './cells';
import { DtvccPackets, readServiceBlocks } from './dtvcc-packets';

const EXTENSION: number = 0x10;
const WIDE_CHARACTER: number = 0x18;
const MUSIC_NOTE: number = 0x7f;
/** How many bytes follow each of the commands from 0x80 to 0x9f. */
const PARAMETER_COUNTS: string = '00000000111111002320000466666666';
/** The characters that follow the extension code. */
const EXTENDED: Readonly<Record<number, string | undefined>> = {
  0x20: ' ',
  0x21: '\u00a0',
  0x25: '…',
  0x2a: 'Š',
  0x2c: 'Œ',
  0x30: '█',
  0x31: '‘',
  0x32: '’',
  0x33: '“',
  0x34: '”',
  0x35: '•',
  0x39: '™',
  0x3a: 'š',
  0x3c: 'œ',
  0x3d: '℠',
  0x3f: 'Ÿ',
  0x76: '⅛',
  0x77: '⅜',
  0x78: '⅝',
  0x79: '⅞',
  0x7a: '│',
  0x7b: '┐',
  0x7c: '└',
  0x7d: '─',
  0x7e: '┘',
  0x7f: '┌',
  0xa0: '㏄',
};

/** Makes a parser for one CEA-708 service. */
export function createCea708Parser({ captionChannel = 1 }: Format): SubtitleParser {
  return new Cea708Parser(captionChannel);
}

class Cea708Parser implements SubtitleParser {
  readonly #service: number;
  readonly #packets: DtvccPackets = new DtvccPackets();
  readonly #changes: ScreenChanges = new ScreenChanges();
  #windows: (Cea708Window | undefined)[] = [];
  #current: number = 0;

  constructor(service: number) {
    this.#service = service;
  }

  parse({ timeUs, data }: Sample): readonly TimedCues[] {
    for (let at = 0; at + 2 < data.length; at += 3) {
      if ((data[at]! & 6) !== 6) continue;
      const packets = this.#packets.add((data[at]! & 1) === 1, data[at + 1]!, data[at + 2]!);
      for (const { service, bytes } of packets.flatMap(readServiceBlocks)) {
        if (service === this.#service) this.#readBlock(bytes);
      }
    }
    const cues = this.#windows.flatMap((window) => window?.toCue() ?? []);
    return this.#changes.take(timeUs, cues);
  }

  #readBlock(bytes: readonly number[]): void {
    for (let at = 0; at < bytes.length;) {
      const code = bytes[at++]!;
      const parameters = bytes.slice(at, (at += countParameters(code, bytes[at] ?? 0, bytes[at + 1] ?? 0)));
      if (at > bytes.length) return;
      if (code >= 0x80 && code < 0xa0) this.#readCommand(code, parameters);
      else this.#readText(code, parameters);
    }
  }

  #readText(code: number, [first = 0, second = 0]: readonly number[]): void {
    const window = this.#windows[this.#current];
    if (!window) return;
    if (code >= 0x20) window.write(code === MUSIC_NOTE ? '♪' : String.fromCharCode(code));
    else if (code === EXTENSION && (first & 0x7f) >= 0x20) window.write(EXTENDED[first] ?? '_');
    else if (code === WIDE_CHARACTER) window.write(String.fromCharCode(Math.max(0x20, (first << 8) | second)));
    else if (code === 0x08) window.backspace();
    else if (code === 0x0c) window.clear();
    else if (code === 0x0d) window.carriageReturn();
    else if (code === 0x0e) window.clearRow();
  }

  #readCommand(code: number, parameters: readonly number[]): void {
    const window = this.#windows[this.#current];
    if (code < 0x88) this.#current = code & 7;
    else if (code <= 0x8c) this.#changeWindows(code, parameters[0]!);
    else if (code === 0x8f) this.#windows = [];
    else if (code === 0x90) window?.setPenAttributes(parameters);
    else if (code === 0x91) window?.setPenColor(parameters);
    else if (code === 0x92) window?.setPenLocation(parameters);
    else if (code === 0x97) window?.setAttributes(parameters);
    else if (code >= 0x98) (this.#windows[(this.#current = code & 7)] ??= new Cea708Window()).define(parameters);
  }

  /** Clears, displays, hides, toggles or deletes the windows whose bits are set. */
  #changeWindows(code: number, bits: number): void {
    this.#windows.forEach((window, id) => {
      if (!window || !(bits & (1 << id))) return;
      if (code === 0x88) window.clear();
      else if (code === 0x8c) this.#windows[id] = undefined;
      else window.isVisible = code === 0x89 || (code === 0x8b && !window.isVisible);
    });
  }
}

/** Reserved codes have lengths too, so that a decoder can pass over them. */
function countParameters(code: number, next: number, afterNext: number): number {
  if (code === EXTENSION) {
    if (next < 0x20) return 1 + (next >> 3);
    if (next >= 0x80 && next < 0x90) return next < 0x88 ? 5 : 6;
    return next >= 0x90 && next < 0xa0 ? 2 + (afterNext & 0x1f) : 1;
  }
  if (code < 0x20) return code < EXTENSION ? 0 : code < WIDE_CHARACTER ? 1 : 2;
  return Number(PARAMETER_COUNTS[code - 0x80] ?? 0);
}
