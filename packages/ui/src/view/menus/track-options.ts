import type { Format, Player, TrackInfo, TrackOverride } from '@exoweb/common';

/** The types of track that a viewer chooses among. */
export type ChosenType = 'video' | 'audio' | 'text';

/** Something that a viewer can pick: one quality of the picture, or a group of sound or text tracks. */
export interface TrackOption extends TrackOverride {
  readonly format: Format;
  readonly isSelected: boolean;
}

/** The current item's options: qualities best first, the others in the media's order. An ad's tracks are no options. */
export function trackOptions(player: Player, type: ChosenType): TrackOption[] {
  if (player.isPlayingAd || !player.availableCommands.has('setTrackSelectionParameters')) return [];
  const options = player.currentTracks.groups.flatMap(({ id: groupId, type: groupType, tracks }): TrackOption[] => {
    if (groupType !== type) return [];
    const offered = tracks.flatMap((track, index) =>
      isOffered(track) ? [{ groupId, trackIndices: [index], format: track.format, isSelected: track.isSelected }] : [],
    );
    if (type === 'video' || !offered[0]) return offered;
    // The bitrates of one sound are for the player to choose among, and it can only move between like ones.
    const { format, isSelected } = offered.find((option) => option.isSelected) ?? offered[0];
    const alike = offered.filter(
      (other) => other.format.codec === format.codec && other.format.channelCount === format.channelCount,
    );
    return [{ groupId, trackIndices: alike.flatMap((option) => option.trackIndices), format, isSelected }];
  });
  return type === 'video' ? options.sort((a, b) => compareQuality(b.format, a.format)) : options;
}

/** Forced subtitles belong to the sound's language: they show when subtitles are off. */
function isOffered({ support, format }: TrackInfo): boolean {
  return support === 'supported' && !(format.type === 'text' && format.isForced);
}

function compareQuality(a: Format, b: Format): number {
  return linesOf(a) - linesOf(b) || (a.frameRate ?? 0) - (b.frameRate ?? 0) || (a.bitrate ?? 0) - (b.bitrate ?? 0);
}

/** The number that a quality goes by, or 0. A film of 1920x800 and a phone's 1080x1920 are both "1080p". */
export function linesOf({ width, height = 0 }: Format): number {
  if (!width || !height) return height;
  const shortSide = Math.min(width, height);
  const linesAt16By9 = Math.round((Math.max(width, height) * 9) / 16);
  // Sizes are rounded to whole blocks, so a picture that is barely wider than 16:9 keeps its own height.
  return linesAt16By9 > shortSide * 1.03 ? linesAt16By9 : shortSide;
}

/** Whether an override asks for just this option. */
export function isOverriddenTo(option: TrackOption, override: TrackOverride | undefined): boolean {
  return override?.groupId === option.groupId && override.trackIndices.join() === option.trackIndices.join();
}
