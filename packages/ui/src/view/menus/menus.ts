import { createButton } from '../button';
import { setAttribute, setShown } from '../dom';
import type { Binding, ViewPart } from '../view-part';
import { menuIcons } from './icons';
import { showsSubtitles } from './settings';
import { SettingsPanel } from './settings-panel';
import { menuStyles } from './styles';
import { TrackChooser } from './track-chooser';
import { trackOptions } from './track-options';

/** The settings menu, and the buttons for the control bar that go with it. */
export interface Menus {
  /** Floats above the control bar's right end. It has the attribute `hidden` while it is closed. */
  readonly panel: ViewPart;
  readonly settingsButton: ViewPart;
  /** Turns subtitles on and off. */
  readonly subtitlesButton: ViewPart;
}

export function createMenus(): Menus {
  const button = createButton('settings-button');
  const panel = new SettingsPanel(button.element);
  return {
    panel: {
      element: panel.element,
      styles: menuStyles,
      bind(binding: Binding): void {
        binding.watch(() => TrackChooser.of(binding.player).followTracks());
        panel.bind(binding);
      },
    },
    settingsButton: {
      element: button.element,
      bind(binding: Binding): void {
        button.show(binding.strings.settings, menuIcons.settings);
        binding.watch(() => setShown(button.element, panel.hasRows(binding)));
      },
    },
    subtitlesButton: createSubtitlesButton(),
  };
}

function createSubtitlesButton(): ViewPart {
  const button = createButton('subtitles-button');
  const { element } = button;
  return {
    element,
    bind(binding: Binding): void {
      const { player, strings, locale, signal } = binding;
      element.addEventListener('click', () => TrackChooser.of(player).toggleSubtitles(locale), { signal });
      binding.watch(() => {
        const isOn = showsSubtitles(binding);
        setShown(element, trackOptions(player, 'text').length > 0);
        setAttribute(element, 'aria-pressed', String(isOn));
        button.show(strings.subtitles, isOn ? menuIcons.subtitlesOn : menuIcons.subtitles);
      });
    },
  };
}
