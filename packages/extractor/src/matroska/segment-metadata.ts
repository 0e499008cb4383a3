import type { Chapter, MediaMetadata } from '@exoweb/common';
import { MasterElement, MatroskaId as Id, type ElementHeader } from '@exoweb/webm-parser';
import type { ExtractorOutput } from '../extractor';
import { leadUsFor, type Errands } from '../io/errands';
import { InputWindow, MAX_SKIP_BYTES } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { MAX_ARTWORK_BYTES } from '../tags/artwork';
import { chaptersField } from '../tags/chapters';
import { readChapters } from './chapters';
import { findCover } from './cover';
import { readData, readElementAt, unlessDamaged } from './element-walk';
import type { SegmentDirectory } from './segment-directory';
import { TagValues } from './tags';

/** The largest Tags or Chapters that is read. */
const MAX_ELEMENT_BYTES: number = 4 * 1024 * 1024;
/** A second SeekHead that is larger is a list of Clusters. */
const MAX_SEEK_HEAD_BYTES: number = 16 * 1024;
/** How many Tags, Chapters and Attachments are looked at. A live stream may repeat them for ever. */
const MAX_ELEMENTS: number = 32;

/**
 * Gathers the title, tags, chapters and cover: from elements that reading passes, and by errands from those that it
 * would jump over or come to only at the end. Damage to any of them just leaves it out.
 */
export class SegmentMetadata {
  readonly #output: ExtractorOutput;
  readonly #errands: Errands;
  readonly #tags: TagValues = new TagValues();
  /** The positions of the elements that have been read, and of those that have been sent for. */
  readonly #read: Set<number> = new Set();
  readonly #sentFor: Set<number> = new Set();
  #chapters: readonly Chapter[] = [];
  #directory: SegmentDirectory | undefined;
  #title: string | undefined;
  #originMs: number | undefined;

  constructor(output: ExtractorOutput, errands: Errands) {
    this.#output = output;
    this.#errands = errands;
  }

  /** Takes a Tags, Chapters or Attachments that reading has come to. Returns whether its data is wanted for `add`. */
  meet({ id, position, size = Infinity }: ElementHeader): boolean {
    if (this.#read.has(position) || this.#read.size >= MAX_ELEMENTS) return false;
    const limit = id === Id.Attachments ? MAX_ARTWORK_BYTES : MAX_ELEMENT_BYTES;
    if (size <= (this.#errands.canJump ? MAX_SKIP_BYTES : limit)) return true;
    this.#sendFor(position, false);
    return false;
  }

  add({ id, position }: ElementHeader, data: Uint8Array): void {
    this.#read.add(position);
    if (id === Id.Attachments) {
      const input = new InputWindow(data.length);
      input.push(data);
      // With all of its bytes at hand, the search never waits.
      this.#readCover(input, 0, data.length).next();
      return;
    }
    const element = new MasterElement(data);
    if (id === Id.Tags) unlessDamaged(() => this.#tags.add(element));
    else this.#chapters = unlessDamaged(() => readChapters(element)) ?? this.#chapters;
    this.#publish(id === Id.Tags ? this.#tags.toMetadata(this.#title) : this.#periodChapters());
  }

  /** Gives the output what is known, and sends for the rest. `originUs` is the container's time for the period's start. */
  start(directory: SegmentDirectory, title: string | undefined, originUs: number): void {
    this.#directory = directory;
    this.#title = title;
    this.#originMs = originUs / 1000;
    this.#publish({ ...this.#tags.toMetadata(title), ...this.#periodChapters() });
    for (const position of directory.metadataPositions) this.#sendFor(position, true);
  }

  #sendFor(position: number, isOnCourse: boolean): void {
    if (this.#sentFor.has(position) || this.#sentFor.size >= MAX_ELEMENTS) return;
    this.#sentFor.add(position);
    this.#errands.later({
      position,
      leadUs: leadUsFor(0),
      isOnCourse,
      isMoot: () => this.#read.has(position) || this.#directory?.hasRead(position) === true,
      run: (input) => this.#fetch(input, position),
    });
  }

  *#fetch(input: InputWindow, position: number): Waiting<void> {
    const element = yield* readElementAt(input, position);
    if (element?.id === Id.Attachments) {
      yield* this.#readCover(input, element.dataPosition, element.end);
    } else if (element?.id === Id.Tags || element?.id === Id.Chapters) {
      const data = yield* readData(input, element, MAX_ELEMENT_BYTES);
      if (data) this.add(element, data);
    } else if (element?.id === Id.SeekHead && this.#directory) {
      const directory = this.#directory;
      const data = yield* readData(input, element, MAX_SEEK_HEAD_BYTES);
      if (data) unlessDamaged(() => directory.add(new MasterElement(data), position));
      for (const listed of directory.metadataPositions) this.#sendFor(listed, true);
    }
    this.#read.add(position);
  }

  *#readCover(input: InputWindow, position: number, end: number): Waiting<void> {
    const artwork = yield* findCover(input, position, end);
    if (artwork) this.#output.metadata({ artwork });
  }

  #periodChapters(): MediaMetadata {
    const toPeriod = (ms: number): number => Math.max(0, Math.round(ms - (this.#originMs ?? 0)));
    return chaptersField(
      this.#chapters.map(({ title, startMs, endMs }) => ({
        title,
        startMs: toPeriod(startMs),
        endMs: endMs && toPeriod(endMs),
      })),
    );
  }

  #publish(metadata: MediaMetadata): void {
    if (this.#originMs !== undefined && Object.keys(metadata).length > 0) this.#output.metadata(metadata);
  }
}
