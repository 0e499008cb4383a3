import { h, icon, part } from '../dom';

/** What flashes up over the picture in answer to a key, click or tap. */
export interface Flash {
  readonly icon?: string;
  readonly text?: string;
  /** By default it is in the middle. */
  readonly side?: 'left' | 'right';
}

/** How long a flash shows. */
export const FLASH_MS: number = 800;

/** Shows one flash at a time. Screen readers are told in other words, so it is hidden from them. */
export class Feedback {
  readonly element: HTMLElement = part('div', 'feedback');
  #animation: Animation | undefined;

  constructor() {
    this.element.ariaHidden = 'true';
  }

  show({ icon: path, text, side }: Flash): void {
    this.clear();
    this.element.dataset.side = side ?? 'middle';
    if (path) this.element.append(icon(path));
    if (text) this.element.append(h('span', '', text));
    this.#animation = this.element.animate({ opacity: [1, 1, 0], offset: [0, 0.65, 1] }, FLASH_MS);
    this.#animation.onfinish = (): void => this.clear();
  }

  clear(): void {
    this.#animation?.cancel();
    this.element.replaceChildren();
  }
}
