import type { Player } from '@exoweb/common';

/** Whether the current item has sound and no picture, or `undefined` until its tracks are known. */
export function isAudioOnly(player: Player): boolean | undefined {
  const { groups } = player.currentTracks;
  if (groups.length === 0) return undefined;
  return !groups.some(({ type, isSelected }) => isSelected && (type === 'video' || type === 'image'));
}
