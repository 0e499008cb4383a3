import type { Cue, Player } from '@exoweb/common';
import { defineElement, ElementBase } from '../element-base';

/** `<exo-subtitle-view>`: draws cues. Lay it over the picture's box. */
export class SubtitleView extends ElementBase {
  /** Where the cues, and the picture's shape, come from. */
  player: Player | undefined;
  /** The cues on show. Set them to draw without a player. */
  cues: readonly Cue[] = [];

  /** Defines `<exo-subtitle-view>`. */
  static define(): void {
    defineElement('exo-subtitle-view', SubtitleView);
  }
}
