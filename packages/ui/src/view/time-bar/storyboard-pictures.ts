import { findStarted } from './find-started';
import type { Picture, PictureListener, PictureSource } from './picture-source';
import { loadStoryboard, resolveSafely, type Storyboard, type Thumbnail } from './storyboard';

/** Files often end a cue a little before the next one starts, or before the media ends. */
const MAX_GAP_MS: number = 1000;
const WHOLE: NonNullable<Thumbnail['region']> = { x: 0, y: 0, width: 100, height: 100, isPercent: true };

/** Pictures from a WebVTT storyboard, cut out of its sheets. */
export class StoryboardPictures implements PictureSource {
  readonly element: HTMLImageElement = new Image();
  readonly #life: AbortController = new AbortController();
  readonly #offsetMs: number;
  readonly #onPicture: PictureListener;
  #storyboard: Storyboard | undefined;
  #positionMs: number | undefined;
  #wanted: Thumbnail | undefined;
  #picture: Picture | undefined;

  /** `offsetMs` is the time in the storyboard of the item's start. */
  constructor(uri: string, offsetMs: number, onPicture: PictureListener) {
    const { signal } = this.#life;
    this.#offsetMs = offsetMs;
    this.#onPicture = onPicture;
    this.element.alt = '';
    this.element.className = 'time-bar-sheet';
    for (const name of ['load', 'error']) this.element.addEventListener(name, () => this.#crop(), { signal });
    void loadStoryboard(uri, document.baseURI, signal).then((storyboard) => {
      this.#storyboard = storyboard;
      if (this.#positionMs !== undefined) this.show(this.#positionMs);
    });
  }

  show(positionMs: number): void {
    this.#positionMs = positionMs;
    if (!this.#storyboard) return;
    const { thumbnails, baseUri } = this.#storyboard;
    const timeMs = positionMs + this.#offsetMs;
    const latest = thumbnails[findStarted(thumbnails, timeMs, ({ startMs }) => startMs)];
    const wanted = latest && timeMs <= latest.endMs + MAX_GAP_MS ? latest : undefined;
    if (wanted === this.#wanted) return;
    const url = wanted && resolveSafely(wanted.uri, baseUri);
    this.#wanted = url ? wanted : undefined;
    // The element shows the sheet that it has until the next has loaded, and drops the request for any between.
    if (url && url !== this.element.src) this.element.src = url;
    this.#crop();
  }

  rest(): void {
    this.#positionMs = undefined;
  }

  release(): void {
    this.rest();
    this.#life.abort();
    this.element.removeAttribute('src');
  }

  #crop(): void {
    const { complete, naturalWidth, naturalHeight, style } = this.element;
    if (!this.#wanted || (complete && naturalWidth === 0)) return this.#report(undefined);
    if (!complete) return this.#report(this.#picture && { ...this.#picture, isStale: true });
    const { x, y, width, height, isPercent } = this.#wanted.region ?? WHOLE;
    const [fullWidth, fullHeight] = isPercent ? [100, 100] : [naturalWidth, naturalHeight];
    if (x >= fullWidth || y >= fullHeight) return this.#report(undefined);
    style.width = `${(fullWidth / width) * 100}%`;
    style.height = `${(fullHeight / height) * 100}%`;
    style.left = `${(-x / width) * 100}%`;
    style.top = `${(-y / height) * 100}%`;
    this.#report({ aspectRatio: (width / height) * (isPercent ? naturalWidth / naturalHeight : 1), isStale: false });
  }

  #report(picture: Picture | undefined): void {
    this.#picture = picture;
    this.#onPicture(picture);
  }
}
