import type { PlaybackError, SubtitleFile } from '@exoweb/common';
import type { SubtitleFormat } from '../subtitles';

/** A subtitle file as a sample's worth of UTF-8, with the codec that its content is in. */
export interface SubtitleDocument {
  readonly codec: string;
  readonly data: Uint8Array;
}

/**
 * Finds the encoding and the format of a file. Rejects with `subtitles-unsupported` if it cannot, and warns if the
 * encoding is a guess. The code that does so is fetched by the first call.
 */
export async function readSubtitleFile(
  bytes: Uint8Array,
  file: Pick<SubtitleFile, 'uri' | 'language' | 'encoding'>,
  formats: readonly SubtitleFormat[],
  warn: (warning: PlaybackError) => void,
): Promise<SubtitleDocument> {
  return (await import('./file/identify-file')).identifyFile(bytes, file, formats, warn);
}
