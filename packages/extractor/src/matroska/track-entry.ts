import { PlaybackError, type Format } from '@exoweb/common';
import { EbmlError, MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import { malformed } from '../io/malformed';
import { readAudioCodec, type AudioCodec } from './audio-codec';
import { readContentEncoding, type ContentEncoding } from './content-encoding';
import { mergePictures, readPicture } from './picture';
import { readTextCodec, type TextCodec } from './text-codec';
import { readVideoCodec } from './video-codec';

/** An audio, video or subtitle track, as its TrackEntry describes it. */
export interface TrackEntry {
  readonly number: number;
  readonly format: Format;
  readonly encoding: ContentEncoding;
  /** The usual duration of a frame. Not an integer. */
  readonly defaultDurationUs: number | undefined;
  /** Present for audio. */
  readonly audio?: AudioCodec;
  /** Present for subtitles. */
  readonly text?: TextCodec;
  /** Present if `format` is not complete until a keyframe has been seen. */
  readonly formatFromKeyframe?: (frame: Uint8Array) => Format | undefined;
}

/** The content of a Tracks element. */
export interface TrackList {
  readonly entries: readonly TrackEntry[];
  /** The number of every track, with those that are not in `entries`. */
  readonly numbers: ReadonlySet<number>;
}

const MAX_TRACKS: number = 256;
const TYPE_VIDEO: number = 1;
const TYPE_AUDIO: number = 2;
const TYPE_SUBTITLE: number = 17;

/** Reads a Tracks element. A track that cannot be read is left out with a warning; if no audio or video is left, it throws. */
export function readTracks(tracks: MasterElement, warn: (warning: PlaybackError) => void): TrackList {
  const entries: TrackEntry[] = [];
  const numbers = new Set<number>();
  const failures: PlaybackError[] = [];
  for (const element of tracks.masters(Id.TrackEntry)) {
    const number = element.uint(Id.TrackNumber);
    if (number === undefined || numbers.has(number)) continue;
    if (numbers.add(number).size > MAX_TRACKS) throw malformed(`the file has more than ${MAX_TRACKS} tracks`);
    try {
      const entry = readEntry(element, number);
      if (entry) entries.push(entry);
    } catch (error) {
      if (!(error instanceof PlaybackError || error instanceof EbmlError)) throw error;
      const code = error instanceof PlaybackError ? error.code : 'container-malformed';
      const reason = error.message.replace(`${code}: `, '');
      failures.push(new PlaybackError(code, `Matroska track ${number} cannot be played: ${reason}`));
    }
  }
  if (entries.every(({ text }) => text)) {
    throw failures[0] ?? new PlaybackError('container-unsupported', 'the Matroska file has no audio or video track');
  }
  for (const failure of failures) warn(failure);
  return { entries, numbers };
}

function readEntry(element: MasterElement, number: number): TrackEntry | undefined {
  const type = element.uint(Id.TrackType);
  if (type !== TYPE_VIDEO && type !== TYPE_AUDIO && type !== TYPE_SUBTITLE) return undefined;
  const codecId = element.string(Id.CodecID);
  if (!codecId) throw malformed('it names no codec');
  const encoding = readContentEncoding(element);
  // A copy, so that the format does not keep a whole network chunk alive.
  const stored = new Uint8Array(element.bytes(Id.CodecPrivate) ?? []);
  const codecPrivate = encoding.expandPrivate?.(stored) ?? stored;
  const labels = {
    id: String(number),
    ...readLabels(element, type),
    ...(encoding.protection && { protection: encoding.protection }),
  };
  const durationNs = element.uint(Id.DefaultDuration);
  const defaultDurationUs = durationNs ? durationNs / 1000 : undefined;

  if (type === TYPE_SUBTITLE) {
    const text = readTextCodec(codecId, codecPrivate);
    return { number, encoding, defaultDurationUs, text, format: { type: 'text', ...text.format, ...labels } };
  }
  if (type === TYPE_AUDIO) {
    const audio = readAudioCodec(element, codecId, codecPrivate);
    return { number, encoding, defaultDurationUs, audio, format: { type: 'audio', ...labels, ...audio.format } };
  }

  const frameRate = durationNs ? exactFrameRate(durationNs) : undefined;
  const video = element.master(Id.Video);
  const stated = video ? readPicture(video) : {};
  const { config, readKeyframe } = readVideoCodec(codecId, codecPrivate, { ...stated, frameRate });
  const formatOf = (coded: typeof config): Format => ({
    type: 'video',
    codec: coded.codec,
    ...labels,
    ...mergePictures(stated, coded),
    ...(frameRate !== undefined && { frameRate }),
  });
  const formatFromKeyframe = (frame: Uint8Array): Format | undefined => {
    const coded = readKeyframe?.(frame);
    return coded && formatOf(coded);
  };
  return {
    number,
    encoding,
    defaultDurationUs: frameRate && 1e6 / frameRate,
    format: formatOf(config),
    ...(readKeyframe && { formatFromKeyframe }),
  };
}

function readLabels(element: MasterElement, type: number): Partial<Format> {
  const label = element.string(Id.Name);
  // RFC 9559 makes English the default.
  const language = element.string(Id.LanguageBCP47) || (element.string(Id.Language) ?? 'eng');
  const roles = [
    ...(element.uint(Id.FlagCommentary) ? ['commentary'] : []),
    ...(element.uint(Id.FlagVisualImpaired) || element.uint(Id.FlagTextDescriptions) ? ['description'] : []),
    ...(element.uint(Id.FlagHearingImpaired)
      ? [type === TYPE_SUBTITLE ? 'caption' : 'enhanced-audio-intelligibility']
      : []),
  ];
  return {
    ...(label ? { label } : {}),
    ...(language !== '' && language !== 'und' && { language }),
    isDefault: element.uint(Id.FlagDefault) !== 0 && element.uint(Id.FlagEnabled) !== 0,
    ...(element.uint(Id.FlagForced) ? { isForced: true } : {}),
    ...(roles.length > 0 && { roles }),
  };
}

/** DefaultDuration is itself rounded, some muxers' to microseconds, and the error would add up over a film. */
function exactFrameRate(durationNs: number): number {
  const rate = 1e9 / durationNs;
  const usualRates = [Math.round(rate), (Math.round(rate * 1.001) * 1000) / 1001];
  const toleranceNs = durationNs % 1000 === 0 ? 1000 : 1;
  return usualRates.find((usual) => Math.abs(1e9 / usual - durationNs) < toleranceNs) ?? rate;
}
