import type { Representation } from '../mpd/model';

/** What the segments of a representation are. A `document` is a subtitle file. */
export type ContainerName = 'mp4' | 'webm' | 'ts' | 'document' | 'image';

/** Goes by the MIME type. One that is absent or unknown is taken for MP4. */
export function containerOf({ mimeType = '' }: Representation): ContainerName {
  if (/\/(?:webm|(?:x-)?matroska)$/.test(mimeType)) return 'webm';
  if (mimeType.endsWith('/mp2t')) return 'ts';
  if (mimeType.startsWith('image/')) return 'image';
  return /^text\/(?!mp4)|xml$|subrip$/.test(mimeType) ? 'document' : 'mp4';
}
