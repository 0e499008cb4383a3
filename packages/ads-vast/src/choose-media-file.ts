import type { MediaFile } from './documents/parse-vast';
import type { VastOptions } from './options';

const FILE_TYPE: RegExp =
  /^(?:video\/(?:x-)?(?:mp4|m4v|webm|quicktime|matroska|mp2t)|audio\/(?:x-)?(?:mp4|m4a|mpeg|mp3|aac|ogg|opus|webm|flac|wav))$/;
const STREAM_TYPE: RegExp = /^(?:(?:application|audio|video)\/(?:x-|vnd\.apple\.)?mpegurl|application\/dash\+xml)$/;
/** Containers that can be read, but in which ads mostly have codecs that browsers lack. */
const DOUBTFUL_TYPE: RegExp = /^video\/(?:3gpp|x-flv)$/;
const DOUBTFUL_CODEC: RegExp = /hvc1|hev1|hevc|h\.?26[35]|dvh[1e]|mp4v/i;
const SCRIPTED: RegExp = /vpaid|simid|mraid/i;

/**
 * The file to play. Video goes before sound alone, and what every browser decodes before what some do. Then comes the
 * best file within the limits, as it starts sooner than a stream; else a stream, which adapts; else the smallest file.
 */
export function chooseMediaFile(
  files: readonly MediaFile[],
  { maxResolution = 720, maxBitrate = 2_500_000 }: VastOptions,
): MediaFile | undefined {
  /** Lower is better, and each number counts only where those before it are equal. */
  const rank = ({ mimeType, codec = '', resolution = 0, bitrate = 0 }: MediaFile): number[] => {
    const isStream = STREAM_TYPE.test(mimeType ?? '');
    const fits = resolution <= maxResolution && bitrate <= maxBitrate;
    return [
      Number(!isStream && mimeType?.startsWith('audio/') === true),
      Number(mimeType === undefined || DOUBTFUL_TYPE.test(mimeType) || DOUBTFUL_CODEC.test(codec)),
      isStream ? 1 : fits ? 0 : 2,
      fits ? -resolution : resolution,
      // Content is mostly H.264 too, and then the decoder carries on across the join.
      Number(mimeType !== 'video/mp4'),
      fits ? -bitrate : bitrate,
    ];
  };
  const ranked = files.filter(isPlayable).map((file) => ({ file, rank: rank(file) }));
  ranked.sort((a, b) => a.rank.map((value, index) => value - b.rank[index]!).find(Boolean) ?? 0);
  return ranked[0]?.file;
}

function isPlayable({ uri, mimeType, apiFramework = '' }: MediaFile): boolean {
  if (uri === undefined || SCRIPTED.test(apiFramework)) return false;
  return mimeType === undefined || [FILE_TYPE, STREAM_TYPE, DOUBTFUL_TYPE].some((type) => type.test(mimeType));
}
