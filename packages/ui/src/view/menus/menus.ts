import type { ViewPart } from '../view-part';

/** The settings menu, and the buttons for the control bar that go with it. */
export interface Menus {
  /** Floats above the control bar's right end. It has the attribute `hidden` while it is closed. */
  readonly panel: ViewPart;
  readonly settingsButton: ViewPart;
  /** Turns subtitles on and off. */
  readonly subtitlesButton: ViewPart;
}

export function createMenus(): Menus {
  const part = (): ViewPart => ({ element: document.createElement('span'), bind(): void {} });
  return { panel: part(), settingsButton: part(), subtitlesButton: part() };
}
