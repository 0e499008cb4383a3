import type { RepeatMode } from '@exoweb/common';
import { createButton } from '../button';
import { setAttribute, setShown } from '../dom';
import { icons } from '../icons';
import type { Binding, ViewPart } from '../view-part';

const LABELS = { off: 'repeatOff', all: 'repeatAll', one: 'repeatOne' } as const;

export function createRepeatButton(): ViewPart {
  const { element, show } = createButton('repeat-button');
  return {
    element,
    bind({ player, strings, signal, watch, announce }: Binding): void {
      const cycle = (): void => {
        // With one item, "all" and "one" are the same.
        const modes: readonly RepeatMode[] = player.mediaItemCount > 1 ? ['off', 'all', 'one'] : ['off', 'one'];
        player.setRepeatMode(modes[modes.indexOf(player.repeatMode) + 1] ?? 'off');
        announce(strings[LABELS[player.repeatMode]]);
      };
      element.addEventListener('click', cycle, { signal });
      watch(() => {
        const { repeatMode, mediaItemCount, isCurrentMediaItemLive } = player;
        show(strings[LABELS[repeatMode]], repeatMode === 'one' ? icons.repeatOne : icons.repeat);
        element.classList.toggle('on', repeatMode !== 'off');
        const canRepeat = mediaItemCount > 1 || (mediaItemCount === 1 && !isCurrentMediaItemLive);
        setShown(element, canRepeat && player.availableCommands.has('setRepeatMode'));
      });
    },
  };
}

export function createShuffleButton(): ViewPart {
  const { element, show } = createButton('shuffle-button');
  return {
    element,
    bind({ player, strings, signal, watch }: Binding): void {
      show(strings.shuffle, icons.shuffle);
      element.addEventListener('click', () => player.setShuffleModeEnabled(!player.shuffleModeEnabled), { signal });
      watch(() => {
        setAttribute(element, 'aria-pressed', String(player.shuffleModeEnabled));
        element.classList.toggle('on', player.shuffleModeEnabled);
        setShown(element, player.mediaItemCount > 1 && player.availableCommands.has('setShuffleModeEnabled'));
      });
    },
  };
}
