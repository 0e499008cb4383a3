import type { Format, FormatSupport, TrackGroup, TrackSelectionParameters, TrackType } from '@exoweb/common';
import { isLanguage, scoreLanguage } from './language';
import type { TrackSelection } from './track-selection';
import type { CandidateGroup, TrackSelector } from './track-selector';

interface Track {
  readonly group: TrackGroup;
  readonly index: number;
  readonly format: Format;
  readonly support: FormatSupport;
}

/** Compared item by item; higher is better. */
type Score = readonly (number | boolean)[];

/** How to choose among the tracks of one type. */
interface Policy {
  /** `undefined` rules the track out. */
  score(track: Track): Score | undefined;
  /** Whether the player may adapt between the best track and another of its group. */
  canAdapt?(best: Format, other: Format): boolean;
  /** Whether a track that it may not adapt to is still better than a stall, if it is cheaper than all that it may. */
  canFallBackTo?(other: Format): boolean;
}

/**
 * Chooses one group of each type, and of metadata one for each renderer. An override comes first; then what the renderer
 * can play, the preferred language, the media's own default, and the highest quality within the limits. If no track is
 * within them, it takes the lowest.
 */
export class DefaultTrackSelector implements TrackSelector {
  selectTracks(candidates: readonly CandidateGroup[], parameters: TrackSelectionParameters): readonly TrackSelection[] {
    const select = (type: TrackType, policy: Policy): TrackSelection[] => {
      if (parameters.disabledTrackTypes?.includes(type)) return [];
      const ofType = candidates.filter(
        ({ group, rendererIndex }) => group.type === type && rendererIndex !== undefined,
      );
      const tracks = ofType.flatMap(playableTracks);
      const override = parameters.overrides?.[type];
      if (override && ofType.some(({ group }) => group.id === override.groupId)) {
        if (override.trackIndices.length === 0) return [];
        const chosen = tracks.filter(
          ({ group, index }) => group.id === override.groupId && override.trackIndices.includes(index),
        );
        if (chosen.length > 0) return [toSelection(rank(chosen, ({ format }) => quality(format)))];
      }
      if (type !== 'metadata') return selectBest(tracks, policy);
      return [...new Set(ofType.map(({ rendererIndex }) => rendererIndex))].flatMap((index) =>
        selectBest(ofType.filter(({ rendererIndex }) => rendererIndex === index).flatMap(playableTracks), policy),
      );
    };
    const [audio] = select('audio', audioPolicy(parameters));
    const spokenLanguage = audio?.group.formats[audio.trackIndices[0]!]?.language;
    const video = select('video', videoPolicy(parameters));
    return [
      video,
      audio ?? [],
      select('text', textPolicy(parameters, spokenLanguage)),
      // Both draw on one surface.
      video.length > 0 ? [] : select('image', plainPolicy),
      select('metadata', plainPolicy),
      select('camera-motion', plainPolicy),
    ].flat();
  }
}

function playableTracks({ group, support }: CandidateGroup): Track[] {
  return group.formats
    .map((format, index): Track => ({ group, index, format, support: support[index] ?? 'unsupported' }))
    .filter((track) => track.support === 'supported' || track.support === 'exceeds-capabilities');
}

function selectBest(tracks: readonly Track[], policy: Policy): TrackSelection[] {
  const [best, ...others] = rank(tracks, (track) => policy.score(track));
  if (!best) return [];
  const rest = others.filter(({ group, support }) => group === best.group && support === 'supported');
  const chosen = [best, ...rest.filter(({ format }) => policy.canAdapt?.(best.format, format))];
  const leastBitrate = Math.min(...chosen.map(({ format }) => format.bitrate ?? 0));
  const cheaper = rest.filter(({ format }) => format.bitrate! < leastBitrate && policy.canFallBackTo?.(format));
  const below = selectBest(cheaper, policy).flatMap(({ trackIndices }) => trackIndices);
  return [{ group: best.group, trackIndices: [...chosen.map(({ index }) => index), ...below] }];
}

function toSelection(tracks: readonly Track[]): TrackSelection {
  return { group: tracks[0]!.group, trackIndices: tracks.map((track) => track.index) };
}

/** Best first. Ties keep the media's order. */
function rank(tracks: readonly Track[], scoreOf: (track: Track) => Score | undefined): Track[] {
  return tracks
    .flatMap((track) => {
      const score = scoreOf(track);
      return score ? [{ track, score: score.map(Number) }] : [];
    })
    .sort((a, b) => b.score.map((value, at) => value - a.score[at]!).find((difference) => difference !== 0) ?? 0)
    .map(({ track }) => track);
}

function quality(format: Format): number[] {
  const { width = 0, height = 0, channelCount = 0, sampleRate = 0, bitrate = 0 } = format;
  return [width * height, channelCount, sampleRate, bitrate];
}

/** The best quality of those that fit, and the lowest of those that do not, as it is the nearest to fitting. */
function qualityWithin(track: Track, isWithinLimits: boolean): number[] {
  const sign = isWithinLimits && track.support === 'supported' ? 1 : -1;
  return quality(track.format).map((value) => sign * value);
}

function isAtMost(value: number | undefined, limit: number | undefined): boolean {
  return value === undefined || limit === undefined || value <= limit;
}

function isMain({ roles }: Format): boolean {
  return !roles?.length || roles.includes('main');
}

function isSameCodec(a: Format, b: Format): boolean {
  // These pairs differ only in where the parameter sets are.
  const family = ({ codec }: Format): string => codec.split('.')[0]!.replace('avc3', 'avc1').replace('hev1', 'hvc1');
  return family(a) === family(b);
}

/** By the transfer function: PQ or HLG. */
function isHdr({ color }: Format): boolean {
  return color?.transfer === 16 || color?.transfer === 18;
}

function videoPolicy(parameters: TrackSelectionParameters): Policy {
  const fits = (format: Format): boolean =>
    isAtMost(format.width, parameters.maxVideoWidth) &&
    isAtMost(format.height, parameters.maxVideoHeight) &&
    isAtMost(format.frameRate, parameters.maxVideoFrameRate) &&
    isAtMost(format.bitrate, parameters.maxVideoBitrate);
  return {
    score: (track): Score => [
      track.support === 'supported',
      isMain(track.format),
      fits(track.format),
      track.format.isDefault === true,
      // Nothing says that the screen can show HDR, so it is chosen only for a larger picture.
      qualityWithin(track, fits(track.format))[0]!,
      !isHdr(track.format),
      ...qualityWithin(track, fits(track.format)),
    ],
    canAdapt: (best, other): boolean =>
      fits(other) && isSameCodec(best, other) && isHdr(best) === isHdr(other) && isMain(best) === isMain(other),
    canFallBackTo: (other): boolean => fits(other) && isMain(other),
  };
}

function audioPolicy(parameters: TrackSelectionParameters): Policy {
  const fits = (format: Format): boolean =>
    isAtMost(format.channelCount, parameters.maxAudioChannelCount) &&
    isAtMost(format.bitrate, parameters.maxAudioBitrate);
  const isLimited = parameters.maxAudioBitrate !== undefined;
  return {
    score(track: Track): Score {
      const { format, group } = track;
      const [, channelCount = 0, sampleRate = 0, bitrate = 0] = qualityWithin(track, fits(format));
      return [
        track.support === 'supported',
        scoreLanguage(format.language, parameters.preferredAudioLanguages),
        isMain(format),
        fits(format),
        format.isDefault === true,
        channelCount,
        sampleRate,
        // Between separate tracks, such as two languages, a few more bits a second is no reason to pass over the first.
        isLimited || group.formats.length > 1 ? bitrate : 0,
      ];
    },
    canAdapt: (best, other): boolean =>
      fits(other) &&
      isSameCodec(best, other) &&
      best.channelCount === other.channelCount &&
      best.sampleRate === other.sampleRate,
  };
}

/** Text shows only if asked for by language or role, marked as the default, or forced for the language being spoken. */
function textPolicy(parameters: TrackSelectionParameters, spokenLanguage: string | undefined): Policy {
  const { preferredTextLanguages: languages = [], preferredTextRoles: roles = [], showsOnlyForcedText } = parameters;
  return {
    score({ format, support }: Track): Score | undefined {
      const { language, isDefault = false, isForced = false } = format;
      const speechScore = scoreLanguage(language, [spokenLanguage]);
      const isForcedForSpeech = isForced && (speechScore > 0 || !isLanguage(language));
      if (showsOnlyForcedText) return isForcedForSpeech ? [speechScore, isDefault] : undefined;
      const languageScore = scoreLanguage(language, languages);
      const roleRank = roles.findIndex((role) => format.roles?.includes(role));
      const roleScore = roleRank < 0 ? 0 : roles.length - roleRank;
      const isAskedFor = languageScore > 0 || (languages.length === 0 && roleScore > 0);
      if (!isAskedFor && !isDefault && !isForcedForSpeech) return undefined;
      return [
        support === 'supported',
        // Someone who asks for subtitles wants all of the dialogue, even if only a later choice of language has that.
        isAskedFor && !isForced,
        languageScore,
        roleScore,
        isDefault,
        isForcedForSpeech,
        speechScore,
        !format.roles?.includes('caption'),
      ];
    },
  };
}

const plainPolicy: Policy = {
  score: ({ support, format }): Score => [support === 'supported', format.isDefault === true],
};
