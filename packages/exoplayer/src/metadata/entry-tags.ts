import type { MediaMetadata, MetadataEntry } from '@exoweb/common';

const FIELDS: Readonly<Record<string, 'title' | 'artist' | 'albumTitle'>> = {
  TIT2: 'title',
  TPE1: 'artist',
  TALB: 'albumTitle',
};
const FRONT_COVER: number = 3;

/** What entries say of the item itself, if anything. */
export function findTags(entries: readonly MetadataEntry[]): MediaMetadata | undefined {
  let tags: { -readonly [Name in keyof MediaMetadata]: MediaMetadata[Name] } | undefined;
  for (const entry of entries) {
    if (entry.type === 'icy' && entry.title !== undefined) (tags ??= {}).title = entry.title.trim() || undefined;
    if (entry.type !== 'id3') continue;
    const { id, values, data, mimeType, pictureType } = entry;
    const field = FIELDS[id];
    if (field && values) (tags ??= {})[field] = values.join(', ').trim() || undefined;
    if (id === 'APIC' && data && mimeType && (pictureType === FRONT_COVER || !tags?.artwork)) {
      (tags ??= {}).artwork = { data, mimeType };
    }
  }
  return tags;
}
