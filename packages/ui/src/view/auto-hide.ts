import type { MediaController } from 'media-chrome';
import type { OwnedBinding } from './binding';
import { playAction } from './controls/transport';

/** The parts of a view that decide whether its controls show. */
export interface AutoHideScope {
  readonly view: HTMLElement;
  readonly controller: MediaController;
  /** Holds the controls. */
  readonly chrome: HTMLElement;
  readonly menu: HTMLElement;
}

/** Keeps the controller's `controlshidden`: set while pictures play and the user is not at the controls. */
export function autoHide({ view, controller, chrome, menu }: AutoHideScope, binding: OwnedBinding): void {
  const { player, signal } = binding;
  // After a touch, `:hover` sticks to what was touched.
  let isMouseOver = false;

  const shouldHide = (): boolean => {
    if (view.getAttribute('controls') === 'false') return true;
    if (!controller.hasAttribute('userinactive') || controller.hasAttribute('audioonly')) return false;
    if (playAction(player) !== 'pause' || player.playbackSuppressionReason || !menu.hidden || isMouseOver) return false;
    return !(chrome.matches(':focus-within') && controller.hasAttribute('keyboardfocus'));
  };
  const update = (): void => {
    const isHidden = shouldHide();
    if (isHidden === controller.hasAttribute('controlshidden')) return;
    controller.toggleAttribute('controlshidden', isHidden);
    binding.render();
  };
  const trackMouse = (event: PointerEvent): void => {
    isMouseOver = event.type === 'pointerenter' && event.pointerType === 'mouse';
    update();
  };

  const observer = new MutationObserver(update);
  observer.observe(controller, { attributeFilter: ['userinactive'] });
  observer.observe(menu, { attributeFilter: ['hidden'] });
  signal.addEventListener('abort', () => observer.disconnect());
  for (const type of ['pointerenter', 'pointerleave'] as const) chrome.addEventListener(type, trackMouse, { signal });
  for (const type of ['focusin', 'focusout']) controller.addEventListener(type, update, { signal });
  binding.watch(update);
}
