import type { MediaController } from 'media-chrome';
import { hasDismissedMenu } from '../menus/settings-panel';
import type { Binding } from '../view-part';
import type { Actions } from './actions';
import { JUMP_MS } from './shortcuts';

/** What pointers on the picture work with. */
export interface PointerScope {
  readonly controller: MediaController;
  /** Lies over the picture, and lets pointers through unless it has the class `shielding`. */
  readonly layer: HTMLElement;
  readonly actions: Actions;
}

const TAP_SLOP_PX: number = 12;
/** The longest wait for the second tap of a double tap, and then for each further one. */
const SECOND_TAP_MS: number = 300;
const FURTHER_TAP_MS: number = 650;
/** The share of the width, at each side, where a double tap seeks. */
const SIDE_WIDTH: number = 0.35;

function isOnPicture({ controller, layer }: PointerScope, { target }: Event): boolean {
  return target === controller || target === controller.media || target === layer;
}

/** A click on the picture plays or pauses, and a double click goes full screen. */
export function listenToMouse(scope: PointerScope, { player, signal }: Binding): void {
  const { controller, actions } = scope;
  let isPressForUs = false;
  let wasClickForUs = false;
  const onPress = (event: PointerEvent): void => {
    isPressForUs = event.pointerType !== 'touch' && isOnPicture(scope, event) && !hasDismissedMenu(event);
  };
  const onClick = (event: MouseEvent): void => {
    const isSecond = event.detail === 2;
    wasClickForUs = isPressForUs && isOnPicture(scope, event) && (wasClickForUs || !isSecond);
    if (!wasClickForUs) return;
    // A click acts at once, without waiting to see if another follows. The second of a pair undoes it.
    if (player.availableCommands.has('playPause') && player.mediaItemCount > 0) actions.togglePlayback();
    if (isSecond) actions.screenButton('fullscreen')?.click();
  };
  controller.addEventListener('pointerdown', onPress, { signal });
  controller.addEventListener('click', onClick, { signal });
}

/**
 * A double tap at a side seeks, and so does each further tap. A single tap is left to the controller, which shows or
 * hides the controls. A swipe is left to the browser, which scrolls the page.
 */
export function listenToTouch(scope: PointerScope, { player, signal }: Binding): void {
  const { controller, layer, actions } = scope;
  let press: PointerEvent | undefined;
  let wasTap = false;
  /** The side, -1 or 1, where another tap would seek, or 0. */
  let armedSide = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const arm = (side: number, forMs: number = 0): void => {
    clearTimeout(timer);
    armedSide = side;
    // The first tap may bring up controls, and the next must not land on one.
    layer.classList.toggle('shielding', side !== 0);
    if (side !== 0) timer = setTimeout(() => arm(0), forMs);
  };
  const sideOf = ({ clientX }: PointerEvent): number => {
    const { left, width } = controller.getBoundingClientRect();
    const across = (clientX - left) / width;
    return across < SIDE_WIDTH ? -1 : across > 1 - SIDE_WIDTH ? 1 : 0;
  };
  const onPress = (event: PointerEvent): void => {
    wasTap = false;
    const isOurs = event.pointerType === 'touch' && event.isPrimary && isOnPicture(scope, event);
    press = isOurs && !hasDismissedMenu(event) ? event : undefined;
    // The wait is for the finger to come down, not for it to lift.
    if (press && armedSide !== 0) arm(armedSide, FURTHER_TAP_MS);
  };
  const onRelease = (event: PointerEvent): void => {
    if (event.pointerId !== press?.pointerId) return;
    const movedPx = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    wasTap = movedPx <= TAP_SLOP_PX;
    press = undefined;
    if (!wasTap) return arm(0);
    // Such a view shows a large "play" sign, and no button.
    if (controller.matches('[unstarted]:not([centred], [audioonly], [failed])')) return actions.togglePlayback();
    const side = player.availableCommands.has('seekInCurrentMediaItem') ? sideOf(event) : 0;
    if (side === 0 || side !== armedSide) return arm(side, SECOND_TAP_MS);
    arm(side, FURTHER_TAP_MS);
    actions.seekBy(side * JUMP_MS);
    event.stopPropagation();
    controller.toggleAttribute('userinactive', true);
  };
  // The click that follows a tap would go to whichever control the tap has just brought up.
  const onTouchEnd = (event: TouchEvent): void => {
    if (wasTap && event.cancelable) event.preventDefault();
  };

  controller.addEventListener('pointerdown', onPress, { signal, capture: true });
  controller.addEventListener('pointerup', onRelease, { signal, capture: true });
  controller.addEventListener('touchend', onTouchEnd, { signal });
  signal.addEventListener('abort', () => arm(0));
}
