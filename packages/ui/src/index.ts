import type { PlayerView } from './view/player-view';

export * from './video';
export { PlayerView } from './view/player-view';
export { defaultUiStrings, type UiStringName, type UiStrings } from './view/strings';
export type { PreviewOptions } from './view/time-bar/preview-options';
export { connectMediaSession, type MediaSessionOptions } from './session/media-session';
export { keepScreenAwake } from './session/wake-lock';

declare global {
  interface HTMLElementTagNameMap {
    'exo-player-view': PlayerView;
  }
}
