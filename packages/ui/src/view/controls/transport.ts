import type { Player } from '@exoweb/common';
import { createButton } from '../button';
import { setShown } from '../dom';
import { icons } from '../icons';
import type { Binding, ViewPart } from '../view-part';

/** What a press of "play" would do now. */
export function playAction(player: Player): 'play' | 'pause' | 'replay' {
  if (player.playbackState === 'ended' && player.mediaItemCount > 0) return 'replay';
  const isUnderWay = player.playbackState === 'buffering' || player.playbackState === 'ready';
  return isUnderWay && player.playWhenReady && player.playbackSuppressionReason !== 'audio-blocked' ? 'pause' : 'play';
}

/** Pauses, or does all that it takes to play: prepares an idle player, and rewinds one that has ended. */
export function togglePlayback(player: Player): void {
  const commands = player.availableCommands;
  if (!commands.has('playPause')) return;
  const action = playAction(player);
  if (action === 'pause') return player.pause();
  if (action === 'replay' && commands.has('seekToDefaultPosition')) player.seekToDefaultPosition();
  if (player.playbackState === 'idle' && commands.has('prepare')) player.prepare();
  player.play();
}

export function createPlayButton(): ViewPart {
  const { element, show } = createButton('play-button');
  return {
    element,
    bind({ player, strings, signal, watch }: Binding): void {
      element.addEventListener('click', () => togglePlayback(player), { signal });
      watch(() => {
        const action = playAction(player);
        show(strings[action], icons[action]);
        element.toggleAttribute('disabled', !player.availableCommands.has('playPause') || player.mediaItemCount === 0);
      });
    },
  };
}

/** In a playlist it is disabled where it has nowhere to go, not hidden, so that its neighbours stay under the pointer. */
export function createSkipButton(direction: 'previous' | 'next'): ViewPart {
  const { element, show } = createButton(`${direction}-button`);
  const command = direction === 'next' ? 'seekToNext' : 'seekToPrevious';
  return {
    element,
    bind({ player, strings, signal, watch }: Binding): void {
      show(strings[direction], icons[direction]);
      element.addEventListener('click', () => player[command](), { signal });
      watch(() => {
        const commands = player.availableCommands;
        setShown(element, player.mediaItemCount > 1 && (commands.has('seekToNext') || commands.has('seekToPrevious')));
        element.toggleAttribute('disabled', !commands.has(command));
      });
    },
  };
}
