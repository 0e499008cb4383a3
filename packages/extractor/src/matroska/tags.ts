import type { MediaMetadata } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';

// The values of TargetTypeValue for a song, and for an album, a film or an episode.
const TRACK: number = 30;
const WORK: number = 50;
const NAMES: readonly string[] = ['TITLE', 'ARTIST', 'ALBUM'];
const PART_IDS: readonly number[] = [Id.TagEditionUID, Id.TagChapterUID, Id.TagAttachmentUID];
const MAX_TEXT_LENGTH: number = 4096;

/** The names that a Segment's Tags give it. */
export class TagValues {
  /** By level and name. */
  readonly #values: Map<string, string> = new Map();

  /** Takes in a Tags element. Throws an EbmlError when it comes to damage. */
  add(tags: MasterElement): void {
    for (const tag of tags.masters(Id.Tag)) {
      const targets = tag.master(Id.Targets);
      const level = targets?.uint(Id.TargetTypeValue) ?? WORK;
      const isFor = (id: number): boolean => targets?.bytes(id)?.some((byte) => byte !== 0) ?? false;
      // Taggers tie a song's names to its audio track. At any other level, a track's title is just its label.
      if ((level !== TRACK && level !== WORK) || PART_IDS.some(isFor)) continue;
      if (level === WORK && isFor(Id.TagTrackUID)) continue;
      for (const simple of tag.masters(Id.SimpleTag)) {
        const name = simple.string(Id.TagName)?.toUpperCase() ?? '';
        const value = NAMES.includes(name) && simple.string(Id.TagString)?.slice(0, MAX_TEXT_LENGTH);
        // The same name may follow in other languages.
        if (value && !this.#values.has(`${level} ${name}`)) this.#values.set(`${level} ${name}`, value);
      }
    }
  }

  /** The fields that are known, given the title in the Segment's Info. */
  toMetadata(infoTitle: string | undefined): MediaMetadata {
    const get = (level: number, name: string): string | undefined => this.#values.get(`${level} ${name}`);
    const songTitle = get(TRACK, 'TITLE');
    const title = songTitle ?? (infoTitle || get(WORK, 'TITLE'));
    const artist = get(TRACK, 'ARTIST') ?? get(WORK, 'ARTIST');
    // The specification has no ALBUM, but ffmpeg writes it.
    const albumTitle = get(TRACK, 'ALBUM') ?? get(WORK, 'ALBUM') ?? (songTitle && get(WORK, 'TITLE'));
    return { ...(title && { title }), ...(artist && { artist }), ...(albumTitle && { albumTitle }) };
  }
}
