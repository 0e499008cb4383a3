import type { MediaItem, Player } from '@exoweb/common';
import { ElementBase } from '../element-base';

/** The HTMLMediaElement interface over a Player. A subclass says what the element shows. */
export abstract class PlayerMediaElement extends ElementBase {
  static readonly observedAttributes: readonly string[] = [];
  #player: Player | undefined;

  /** The player that the element shows and drives. The element does not release it. */
  get player(): Player | undefined {
    return this.#player;
  }

  set player(player: Player | undefined) {
    this.#player = player;
    this.playerChanged(player);
  }

  connectedCallback(): void {}
  disconnectedCallback(): void {}
  attributeChangedCallback(_name: string, _oldValue: string | null, _value: string | null): void {}

  /** Called after `player` changes, before the element's attributes are applied to it. */
  protected abstract playerChanged(player: Player | undefined): void;

  /** Called when the element has no player and needs one, to load or play. A subclass may set `player` here. */
  protected playerNeeded(): void {}

  /** Lets a subclass add to the item that the element made of its `src`, `<source>` and `<track>` children. */
  protected completeMediaItem(mediaItem: MediaItem): MediaItem {
    return mediaItem;
  }
}
