import { part } from '../dom';
import type { Binding, ViewPart } from '../view-part';

/** Most seeks end sooner, and a spinner that flashes makes them seem slow. */
const DELAY_MS: number = 500;

const styles: string = `
.spinner {
  position: absolute; inset: 0; width: 4.6em; height: 4.6em; margin: auto; pointer-events: none;
  border: .3em solid rgb(255 255 255 / .25); border-top-color: currentColor; border-radius: 50%;
  box-shadow: 0 0 8px rgb(0 0 0 / .3), inset 0 0 8px rgb(0 0 0 / .3); animation: spin .9s linear infinite;
}
@keyframes spin { to { rotate: 1turn; } }
@media (forced-colors: active) { .spinner { border-color: Canvas; border-top-color: CanvasText; } }
`;

export function createSpinner(): ViewPart {
  const element = part('div', 'spinner');
  element.role = 'progressbar';
  element.hidden = true;
  return {
    element,
    styles,
    bind({ player, strings, signal, watch, announce }: Binding): void {
      let timer: number | undefined;
      const show = (): void => {
        element.hidden = false;
        announce(strings.loading);
      };
      const hide = (): void => {
        clearTimeout(timer);
        timer = undefined;
        element.toggleAttribute('hidden', true);
      };
      element.ariaLabel = strings.loading;
      signal.addEventListener('abort', hide);
      watch(() => {
        if (player.playbackState === 'buffering' && player.playWhenReady) timer ??= setTimeout(show, DELAY_MS);
        else hide();
      });
    },
  };
}
