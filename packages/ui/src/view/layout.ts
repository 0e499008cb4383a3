import type { MediaController } from 'media-chrome';
import type { ExoVideoElement } from '../video/exo-video-element';
import { createAdNotice } from './ads/ad-notice';
import { createSkipAdButton } from './ads/skip-ad-button';
import { createRepeatButton, createShuffleButton } from './controls/play-order';
import { createFullscreenButton, createPictureInPictureButton } from './controls/screen-buttons';
import { createTimeDisplay } from './controls/time-display';
import { createPlayButton, createSkipButton } from './controls/transport';
import { createVolume } from './controls/volume';
import { h, icon, part } from './dom';
import { icons } from './icons';
import { createInput } from './input/input';
import { createMenus } from './menus/menus';
import { createArtwork } from './overlays/artwork';
import { createErrorScreen } from './overlays/error-screen';
import { createSoundPrompt } from './overlays/sound-prompt';
import { createSpinner } from './overlays/spinner';
import { createTitle } from './overlays/title';
import type { PreviewOptions } from './time-bar/preview-options';
import { createTimeBar } from './time-bar/time-bar';
import type { ViewPart } from './view-part';

/** The parts of a view, in place. */
export interface Layout {
  readonly parts: readonly ViewPart[];
  /** Holds the controls. */
  readonly chrome: HTMLElement;
  readonly menu: HTMLElement;
  readonly audioScreen: HTMLElement;
  readonly title: HTMLElement;
  /** The large "play" in the middle. With a player it is only a sign: a click on the picture plays. */
  readonly startButton: HTMLElement;
  readonly liveRegion: HTMLElement;
  /** Moves repeat and shuffle to the top of a narrow view, where the bar has no room for them. */
  setCrowded(isCrowded: boolean): void;
}

function slot(name: string, className: string = ''): HTMLSlotElement {
  return Object.assign(h('slot', className), { name });
}

/** Makes a view's parts, and puts them in the controller from back to front. */
export function layOut(
  view: HTMLElement & { readonly previews: PreviewOptions | undefined },
  controller: MediaController,
  video: ExoVideoElement,
): Layout {
  const parts: ViewPart[] = [];
  const add = (viewPart: ViewPart, className?: string): HTMLElement => {
    parts.push(viewPart);
    if (className) viewPart.element.classList.add(className);
    return viewPart.element;
  };

  const menus = createMenus();
  const menu = add(menus.panel, 'menu-layer');
  const audioScreen = add(createArtwork(view));
  const order = h('div', 'order', add(createShuffleButton()), add(createRepeatButton()));
  const title = add(createTitle(view));
  const topBar = part('div', 'top-bar', add(createSoundPrompt(view)), title, add(createAdNotice()), slot('top'));
  const transport = [createSkipButton('previous'), createPlayButton(), createSkipButton('next')];
  const buttonSlot = slot('buttons');
  const actions = h(
    'div',
    'actions',
    buttonSlot,
    order,
    add(menus.subtitlesButton),
    add(menus.settingsButton),
    add(createPictureInPictureButton(controller, video.surface)),
    add(createFullscreenButton(controller)),
  );
  const row = h(
    'div',
    'row',
    h('div', 'transport', ...transport.map((button) => add(button))),
    add(createVolume()),
    add(createTimeDisplay(controller)),
    actions,
  );
  const seek = h('div', 'seek', add(createTimeBar(() => view.previews)));
  const chrome = h('div', 'chrome', topBar, add(createSkipAdButton()), part('div', 'control-bar', seek, row));
  const liveRegion = h('div', 'live-region');
  liveRegion.role = 'status';

  const startButton = part('button', 'start-button', icon(icons.play));

  video.slot = 'media';
  video.setAttribute('exportparts', 'poster, cue, cue-text, cue-image');
  controller.append(
    video,
    audioScreen,
    part('div', 'scrim'),
    add(createInput(view, controller), 'input-layer'),
    startButton,
    add(createSpinner()),
    add(createErrorScreen()),
    slot('overlay', 'overlay'),
    chrome,
    menu,
    liveRegion,
  );
  return {
    parts,
    chrome,
    menu,
    audioScreen,
    title,
    startButton,
    liveRegion,
    setCrowded(isCrowded: boolean): void {
      if (isCrowded === topBar.contains(order)) return;
      const focused = order.querySelector<HTMLElement>(':focus');
      if (isCrowded) topBar.append(order);
      else buttonSlot.after(order);
      focused?.focus({ preventScroll: true });
    },
  };
}
