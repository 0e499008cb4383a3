import type { Player } from '@exoweb/common';
import { element, setText } from './element';

/** Shows a player's state, error and latest warning, as text. */
export function bindMessages(player: Player): void {
  const status = element('status', HTMLElement);
  const error = element('error', HTMLElement);
  const warning = element('warning', HTMLElement);
  const refresh = (): void => {
    setText(status, describeState(player));
    setText(error, player.error?.message ?? '');
  };
  player.on('warning', ({ message }) => setText(warning, message));
  player.on('mediaItemTransition', () => setText(warning, ''));
  player.on('events', refresh);
  refresh();
}

function describeState(player: Player): string {
  const item = player.currentMediaItem;
  if (!item) return 'Open a file or pick a sample';
  if (player.playbackSuppressionReason === 'audio-blocked') return 'The browser has blocked sound: press Play';
  const states = {
    idle: 'stopped',
    buffering: 'buffering',
    ready: player.isPlaying ? 'playing' : 'paused',
    ended: 'ended',
  };
  return `${item.metadata?.title ?? item.uri}: ${states[player.playbackState]}`;
}
