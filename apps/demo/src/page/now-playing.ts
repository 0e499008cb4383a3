import type { Player } from '@exoweb/common';
import { find, setText } from './dom';
import { nameOf } from './labels';

/** Shows what is playing, and its latest warning. The player's own view shows errors. */
export function bindNowPlaying(player: Player): void {
  const title = find('#title', HTMLElement);
  const facts = find('#facts', HTMLElement);
  const refresh = (): void => {
    const { currentMediaItem: item, mediaMetadata, videoFormat, audioFormat, currentLiveOffsetMs } = player;
    setText(title, item ? (mediaMetadata.title ?? nameOf(item)) : 'Pick a sample, or open your own media');
    const texts = [
      mediaMetadata.artist,
      mediaMetadata.albumTitle,
      mediaMetadata.station,
      videoFormat?.height && `${videoFormat.width} × ${videoFormat.height}`,
      videoFormat?.codec,
      audioFormat?.codec,
      currentLiveOffsetMs !== undefined && `${(currentLiveOffsetMs / 1000).toFixed(1)} s behind live`,
    ];
    setText(facts, texts.filter(Boolean).join(' · '));
  };
  player.on('warning', ({ message }) => showNotice(message));
  player.on('mediaItemTransition', () => showNotice(''));
  player.on('events', refresh);
  refresh();
}

/** Shows a problem under the player, until the next item. */
export function showNotice(text: string): void {
  setText(find('#notice', HTMLElement), text);
}
