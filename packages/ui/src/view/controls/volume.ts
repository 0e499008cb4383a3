import type { Player } from '@exoweb/common';
import { createButton } from '../button';
import { part, setAttribute, setShown } from '../dom';
import { icons } from '../icons';
import type { Binding, ViewPart } from '../view-part';

const styles: string = `
.volume { display: flex; align-items: center; flex: none; }
.volume-slider {
  --fill: linear-gradient(to right, currentColor var(--level), rgb(255 255 255 / .3) 0);
  appearance: none; width: 0; height: var(--size); margin: 0; opacity: 0; border-radius: 6px;
  color: inherit; background: none; cursor: pointer; transition: width .2s, margin .2s, opacity .2s;
}
.volume:is(:hover, :has(:focus-visible, :active)) .volume-slider, .mute-button[hidden] + .volume-slider {
  width: 4.6em; margin: 0 .5em 0 .15em; opacity: 1;
}
.volume-slider::-webkit-slider-runnable-track { height: 4px; border-radius: 2px; background: var(--fill); }
.volume-slider::-moz-range-track { height: 4px; border-radius: 2px; background: var(--fill); }
.volume-slider::-webkit-slider-thumb {
  appearance: none; width: 12px; height: 12px; margin-top: -4px; border-radius: 50%; background: var(--text);
}
.volume-slider::-moz-range-thumb { width: 12px; height: 12px; border: 0; border-radius: 50%; background: var(--text); }
@media (hover: none) and (pointer: coarse) { .mute-button:not([hidden]) + .volume-slider { display: none; } }
@container view (width < 400px) { .mute-button:not([hidden]) + .volume-slider { display: none; } }
@media (forced-colors: active) { .volume-slider { appearance: auto; } }
`;

/** Brings the sound back, also from a volume of zero. */
export function unmute(player: Player): void {
  if (player.availableCommands.has('setMuted')) player.setMuted(false);
  if (player.volume === 0 && player.availableCommands.has('setVolume')) player.setVolume(0.5);
}

/** A mute button, and a slider that opens beside it. */
export function createVolume(): ViewPart {
  const button = createButton('mute-button');
  const slider = part('input', 'volume-slider');
  Object.assign(slider, { type: 'range', min: '0', max: '100', step: '5' });
  return {
    element: part('div', 'volume', button.element, slider),
    styles,
    bind({ player, strings, locale, signal, watch }: Binding): void {
      const percent = new Intl.NumberFormat(locale, { style: 'percent' });
      const getLevel = (): number => (player.muted ? 0 : player.volume);
      const toggle = (): void => (getLevel() === 0 ? unmute(player) : player.setMuted(true));
      const slide = (): void => {
        const volume = slider.valueAsNumber / 100;
        player.setVolume(volume);
        if (volume > 0) unmute(player);
      };
      button.element.addEventListener('click', toggle, { signal });
      slider.addEventListener('input', slide, { signal });
      slider.setAttribute('aria-label', strings.volume);
      let shownLevel: number | undefined;
      watch(() => {
        setShown(button.element, player.availableCommands.has('setMuted'));
        setShown(slider, player.availableCommands.has('setVolume'));
        const level = getLevel();
        if (level === shownLevel) return;
        shownLevel = level;
        if (level === 0) button.show(strings.unmute, icons.muted);
        else button.show(strings.mute, level < 0.5 ? icons.quiet : icons.loud);
        slider.valueAsNumber = level * 100;
        slider.style.setProperty('--level', `${level * 100}%`);
        setAttribute(slider, 'aria-valuetext', percent.format(level));
      });
    },
  };
}
