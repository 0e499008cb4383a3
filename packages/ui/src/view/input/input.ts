import type { MediaController } from 'media-chrome';
import type { ViewPart } from '../view-part';

/** Keyboard shortcuts, clicks and taps on the picture, and what flashes up in answer. Its element covers the picture. */
export function createInput(_view: HTMLElement, _controller: MediaController): ViewPart {
  return { element: document.createElement('span'), bind(): void {} };
}
