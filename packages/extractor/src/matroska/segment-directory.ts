import { MatroskaId as Id, readUint, type ElementHeader, type MasterElement } from '@exoweb/webm-parser';

/** A child of the Segment that can be fetched. */
export interface DirectoryEntry {
  readonly id: number;
  readonly position: number;
}

const LISTED_IDS: readonly number[] = [Id.Info, Id.Tracks, Id.Cues];
const METADATA_IDS: readonly number[] = [Id.Tags, Id.Chapters, Id.Attachments];
// The format allows two. The limit ends a chain that goes on and on.
const MAX_SEEK_HEADS: number = 4;

/** Where the SeekHeads say that the Segment's children are. A place that has been tried is dropped, so no search loops. */
export class SegmentDirectory {
  readonly segment: ElementHeader;
  readonly #inputLength: number;
  readonly #positions: Map<number, number> = new Map();
  readonly #seenSeekHeads: Set<number> = new Set();
  readonly #readSeekHeads: Set<number> = new Set();
  readonly #metadataPositions: Set<number> = new Set();
  #unreadSeekHeads: number[] = [];

  constructor(segment: ElementHeader, inputLength: number | undefined) {
    this.segment = segment;
    this.#inputLength = inputLength ?? Infinity;
  }

  /** Where the Tags, Chapters and Attachments are, and the SeekHeads that may list more, in stored order. */
  get metadataPositions(): number[] {
    return [...this.#metadataPositions, ...this.#unreadSeekHeads].sort((a, b) => a - b);
  }

  /** Whether a SeekHead at `position` has been taken in. */
  hasRead(position: number): boolean {
    return this.#readSeekHeads.has(position);
  }

  /** The offset in the input of one in the Segment, or `undefined` if that is outside either. */
  resolve(segmentPosition: number | undefined): number | undefined {
    if (segmentPosition === undefined || segmentPosition >= (this.segment.size ?? Infinity)) return undefined;
    const position = this.segment.dataPosition + segmentPosition;
    return position < this.#inputLength ? position : undefined;
  }

  /** Takes in the SeekHead at `position`. */
  add(seekHead: MasterElement, position: number): void {
    this.#seenSeekHeads.add(position);
    this.#readSeekHeads.add(position);
    this.drop({ id: Id.SeekHead, position });
    for (const seek of seekHead.masters(Id.Seek)) {
      const idBytes = seek.bytes(Id.SeekID);
      const target = this.resolve(seek.uint(Id.SeekPosition));
      if (!idBytes || target === undefined) continue;
      const id = readUint(idBytes);
      if (LISTED_IDS.includes(id)) this.#positions.set(id, target);
      if (METADATA_IDS.includes(id)) this.#metadataPositions.add(target);
      if (id === Id.SeekHead && !this.#seenSeekHeads.has(target) && this.#seenSeekHeads.size < MAX_SEEK_HEADS) {
        this.#seenSeekHeads.add(target);
        this.#unreadSeekHeads.push(target);
      }
    }
  }

  /** What to read next in search of the element with `id`: that element, or else a SeekHead that may list it. */
  find(id: number): DirectoryEntry | undefined {
    const position = this.#positions.get(id);
    if (position !== undefined) return { id, position };
    const seekHead = this.#unreadSeekHeads[0];
    return seekHead === undefined ? undefined : { id: Id.SeekHead, position: seekHead };
  }

  /** Says that `entry` has been tried, whether or not its element was there. */
  drop({ id, position }: DirectoryEntry): void {
    this.#positions.delete(id);
    this.#unreadSeekHeads = this.#unreadSeekHeads.filter((unread) => unread !== position);
  }
}
