import type { Player } from '@exoweb/common';
import { defineElement } from '../element-base';
import { PlayerMediaElement } from './player-media-element';

/** `<exo-video>`: stands in for a `<video>`, with a Player's picture and subtitles. */
export class ExoVideoElement extends PlayerMediaElement {
  /** Where the picture goes. A player that has `setSurface` is pointed at it by the element. */
  readonly surface: HTMLElement = document.createElement('div');

  constructor() {
    super();
    this.surface.style.height = '100%';
    this.attachShadow({ mode: 'open' }).append(this.surface);
  }

  /** Defines `<exo-video>`, and the element that it uses for subtitles. */
  static define(): void {
    defineElement('exo-video', ExoVideoElement);
  }

  protected playerChanged(player: Player | undefined): void {
    (player as { setSurface?: (surface: Element) => void } | undefined)?.setSurface?.(this.surface);
  }
}
