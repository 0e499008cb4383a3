import type { Format, Sample } from '@exoweb/common';
import type { Continuation, Extractor, ExtractorInput, ExtractorOutput, TrackOutput } from '../extractor';
import type { Bisection } from '../io/bisection';
import { withErrands, type Errands, type SteeredExtractor } from '../io/errands';
import { InputBuffer } from '../io/input-buffer';
import type { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { readUpTo, type Waiting } from '../io/waiting-read';
import type { AudioStream } from './audio-stream';
import { Chain, type Link } from './chain';
import { findLastGranule } from './last-granule';
import { LinkOpener } from './link-opener';
import { LinkTitles } from './link-titles';
import { MAX_PAGE_BYTES, PageReader, type Page } from './page-reader';

/** Makes an extractor for Opus, Vorbis and FLAC in Ogg. */
export function createOggExtractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return withErrands(output, input, (watched, errands) => new OggExtractor(watched, input.length, errands));
}

/** The duration is wanted soon, so the last page is fetched as soon as this much sound can cover for it. */
const TAIL_LEAD_US: number = 2_000_000;

class OggExtractor implements SteeredExtractor {
  readonly #output: ExtractorOutput;
  readonly #length: number | undefined;
  readonly #input: InputBuffer = new InputBuffer();
  readonly #pages: PageReader = new PageReader(this.#input);
  readonly #chain: Chain;
  readonly #errands: Errands;
  readonly #titles: LinkTitles;
  /** Whether this is a file no longer than a page can be, whose end has yet to arrive. */
  #awaitsEnd: boolean;
  #tail: Uint8Array | undefined;
  #track: TrackOutput | undefined;
  #format: Format | undefined;
  /** Present from a link's first page to its first audio. */
  #opener: LinkOpener | undefined;
  #isAmongFirstPages: boolean = false;
  #link: Link | undefined;
  #search: Bisection | undefined;
  #durationUs: number | undefined;
  /** Where the sound so far ends, without padding. Unknown straight after a seek. */
  #endUs: number | undefined;
  #hasLastPage: boolean = false;
  #hasSkippedBytes: boolean = false;

  constructor(output: ExtractorOutput, length: number | undefined, errands: Errands) {
    this.#errands = errands;
    this.#titles = new LinkTitles(output);
    this.#output = output;
    this.#length = length;
    this.#chain = new Chain(length);
    this.#awaitsEnd = length !== undefined && length <= MAX_PAGE_BYTES;
  }

  push(bytes: Uint8Array): Continuation {
    this.#input.push(bytes);
    return this.#read();
  }

  end(): Exclude<Continuation, undefined> {
    this.#input.end();
    return this.#read() ?? 'done';
  }

  seek(position: number, timeUs: number): undefined {
    this.#titles.reset();
    const { link, fromUs } = this.#chain.locate(timeUs);
    this.#input.restartAt(position);
    this.#opener = this.#endUs = undefined;
    this.#isAmongFirstPages = this.#hasLastPage = false;
    this.#link = link;
    this.#search = link.landmarks.search(fromUs, position);
    this.#follow(this.#search, link.stream);
  }

  #read(): Continuation {
    const input = this.#input;
    if (this.#awaitsEnd) {
      this.#tail = input.readTail(0);
      if (!this.#tail) return input.continuation();
      this.#awaitsEnd = false;
    }
    for (;;) {
      const { pageEnd } = this.#pages;
      const page = this.#pages.next();
      if (!page && !input.isEnded) return input.continuation();
      if (this.#search && this.#link) this.#probe(this.#search, this.#link, page);
      else if (page) this.#take(page, page.position > pageEnd);
      else return this.#finish();
    }
  }

  #probe(search: Bisection, { stream, serials, landmarks }: Link, page: Page | undefined): void {
    const isInLink = page !== undefined && !page.isFirst && serials.has(page.serial);
    if (isInLink && page.serial !== stream.serial) return;
    const landmark = isInLink ? stream.read(page).landmark : undefined;
    if (isInLink && !landmark && !page.isLast) return;
    if (landmark) landmarks.add(landmark);
    if (!search.report(landmark)) return this.#follow(search, stream);
    this.#search = undefined;
    this.#endUs = landmark?.timeUs;
  }

  #follow(search: Bisection, stream: AudioStream): void {
    this.#input.moveTo(search.position);
    stream.moveTo(search.isAtStart ? 'start' : 'anywhere');
    if (search.isAtStart) this.#search = undefined;
  }

  #take(page: Page, isAfterJunk: boolean): void {
    if (page.isFirst) return this.#takeFirstPage(page);
    if (this.#isAmongFirstPages) this.#checkStreams();
    this.#hasSkippedBytes ||= isAfterJunk;
    const stream = this.#opener ? this.#opener.stream : this.#link?.stream;
    if (page.serial !== stream?.serial) return;
    const { samples, landmark, isAfterGap } = stream.read(page);
    // A radio station sends its headers and then joins the stream where it is, which is no damage.
    if (isAfterGap && (!this.#opener || this.#hasSkippedBytes)) this.#warn('are damaged or missing');
    this.#hasLastPage = page.isLast;
    if (samples.length === 0) return;
    if (this.#opener) this.#startLink(this.#opener, stream);
    if (landmark) this.#link?.landmarks.add(landmark);
    this.#emit(samples, stream);
    const last = samples.at(-1)!;
    this.#endUs = page.granule === undefined ? last.timeUs + (last.durationUs ?? 0) : stream.timeOf(page.granule);
  }

  #takeFirstPage(page: Page): void {
    if (!this.#isAmongFirstPages) this.#opener = new LinkOpener(Math.max(0, this.#endUs ?? 0));
    this.#isAmongFirstPages = true;
    this.#hasSkippedBytes = false;
    this.#opener?.add(page);
  }

  #checkStreams(): void {
    this.#isAmongFirstPages = false;
    const complaint = this.#opener?.complaint;
    if (!complaint) return;
    if (!this.#track && !this.#opener?.stream) throw complaint;
    this.#output.warning(complaint);
  }

  #startLink({ serials }: LinkOpener, stream: AudioStream): void {
    const link = (this.#link = this.#chain.add(stream, serials, stream.startPosition!));
    const { format } = stream.mapping;
    this.#opener = undefined;
    if (!this.#track) {
      this.#track = this.#output.addTrack((this.#format = format));
      this.#output.endTracks();
      this.#measure(link, this.#tail);
      if (!this.#tail) this.#sendForTail(link);
      this.#tail = undefined;
    } else if (this.#chain.locate(0).link.stream.finalGranule !== undefined) {
      // The links share a serial number, so the last page was taken for the first link's.
      this.#chain.locate(0).link.stream.finalGranule = undefined;
      this.#publish(undefined, this.#length);
    }
  }

  #sendForTail(link: Link): void {
    const position = (this.#length ?? 0) - MAX_PAGE_BYTES;
    this.#errands.later({
      position,
      leadUs: TAIL_LEAD_US,
      // The last page of a chain tells nothing of its length.
      isMoot: () => this.#durationUs !== undefined || this.#chain.hasSeveralLinks,
      run: (input) => this.#fetchTail(input, position, link),
    });
  }

  *#fetchTail(input: InputWindow, position: number, link: Link): Waiting<void> {
    this.#measure(link, yield* readUpTo(input, position, MAX_PAGE_BYTES));
  }

  /** Publishes the duration that the end of the input shows, or that there is none. */
  #measure(link: Link, tail: Uint8Array | undefined): void {
    const { stream } = link;
    stream.finalGranule = tail && findLastGranule(tail, link);
    const endUs = stream.finalGranule === undefined ? undefined : stream.timeOf(stream.finalGranule);
    this.#publish(endUs !== undefined && endUs > 0 ? endUs : undefined, this.#length);
  }

  #emit(samples: readonly Sample[], stream: AudioStream): void {
    const { format } = stream.mapping;
    this.#titles.enter(stream);
    if (format !== this.#format) this.#track?.format((this.#format = format));
    for (const sample of samples) this.#track?.sample(sample);
  }

  #publish(durationUs: number | undefined, length: number | undefined): void {
    this.#durationUs = durationUs;
    if (this.#link && length !== undefined) this.#link.landmarks.end = { position: length, timeUs: durationUs };
    this.#output.seekMap(this.#chain.seekMap(durationUs));
  }

  #finish(): 'done' {
    if (this.#isAmongFirstPages) this.#checkStreams();
    if (!this.#track) throw malformed('the Ogg file has no whole page of audio; it may be damaged or truncated');
    if (this.#endUs === undefined) return 'done';
    const { position } = this.#input;
    if (!this.#hasLastPage && position > this.#pages.pageEnd) this.#warn('stop early, as if the file were truncated,');
    const endUs = Math.max(0, this.#endUs);
    if (endUs !== this.#durationUs) this.#publish(endUs, position);
    return 'done';
  }

  #warn(fault: string): void {
    const seconds = (Math.max(0, this.#endUs ?? 0) / 1e6).toFixed(3);
    this.#output.warning(malformed(`the Ogg pages ${fault} at ${seconds} s`));
  }
}
