import type { Player } from '@exoweb/common';
import { defineElement, ElementBase } from '../element-base';
import type { UiStrings } from './strings';
import type { PreviewOptions } from './time-bar/preview-options';

/** `<exo-player-view>`: a Player's picture, subtitles and controls. Attributes: `controls="false"`, `poster`, `lang`. */
export class PlayerView extends ElementBase {
  /** The view does not release it. */
  player: Player | undefined;
  strings: Partial<UiStrings> | undefined;
  previews: PreviewOptions | undefined;

  /** Defines `<exo-player-view>`, and the elements that it uses. */
  static define(): void {
    defineElement('exo-player-view', PlayerView);
  }
}
