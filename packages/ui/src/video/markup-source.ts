import type { Chapter, MediaItem, SubtitleFile } from '@exoweb/common';
import { canPlayType } from './can-play-type';
import { loadCueFile } from './cue-file';
import { queueEvent } from './task-queue';

/** Reads an element's `src` and `ads`, and its `<source>` and `<track>` children, as a media item. */
export class MarkupSource {
  readonly #element: HTMLElement;
  readonly #onChange: () => void;
  readonly #failedUris: Set<string> = new Set();
  #chapters: { readonly uri: string; list?: readonly Chapter[] } | undefined;

  /** `onChange` is called when the children may describe another item. */
  constructor(element: HTMLElement, onChange: () => void) {
    this.#element = element;
    this.#onChange = onChange;
    new MutationObserver((records) => {
      const isRelevant = (node: Node): boolean => node.nodeName === 'SOURCE' || node.nodeName === 'TRACK';
      const touched = records.flatMap(({ target, addedNodes, removedNodes }) => [
        target,
        ...Array.from(addedNodes),
        ...Array.from(removedNodes),
      ]);
      if (touched.some(isRelevant) || records.some(({ attributeName }) => attributeName === 'ads')) onChange();
    }).observe(element, {
      childList: true,
      subtree: true,
      attributeFilter: ['src', 'type', 'media', 'kind', 'label', 'srclang', 'default', 'ads'],
    });
  }

  /** The address to play: `src`, or that of the first `<source>` that suits and has not failed. */
  get uri(): string | undefined {
    return resolveAttribute(this.#element, 'src') || this.#sources[0]?.src;
  }

  get tracks(): readonly HTMLTrackElement[] {
    return this.#children<HTMLTrackElement>('track');
  }

  readItem(): MediaItem | undefined {
    const { uri, tracks } = this;
    if (!uri) return undefined;
    const mimeType = this.#sources[0]?.type.split(';')[0]?.trim();
    const subtitles = tracks.filter(({ kind }) => kind === 'subtitles' || kind === 'captions').map(toSubtitleFile);
    const storyboardUri = tracks.find(({ kind, label }) => kind === 'metadata' && label === 'thumbnails')?.src;
    const chapterTracks = tracks.filter(({ kind }) => kind === 'chapters');
    const chapters = this.#readChapters(chapterTracks.find((track) => track.default) ?? chapterTracks[0]);
    const tagUri = resolveAttribute(this.#element, 'ads');
    // A field that is present, even as undefined, would hide what the media says.
    const metadata = { ...(storyboardUri && { storyboardUri }), ...(chapters && { chapters }) };
    return {
      uri,
      ...(mimeType && { mimeType }),
      ...(tagUri && { ads: { tagUri } }),
      ...(subtitles.length > 0 && { subtitles }),
      ...((storyboardUri ?? chapters) && { metadata }),
    };
  }

  /** Tells the current `<source>` that it failed, and passes over it if there is another. */
  tryNext(): boolean {
    const [current, ...others] = this.#sources;
    if (!current) return false;
    queueEvent(current, 'error');
    if (others.every(({ src }) => src === current.src)) return false;
    this.#failedUris.add(current.src);
    return true;
  }

  /** Gives every `<source>` another chance. */
  reset(): void {
    this.#failedUris.clear();
  }

  get #sources(): readonly HTMLSourceElement[] {
    if (this.#element.getAttribute('src')) return [];
    const usable = this.#children<HTMLSourceElement>('source').filter(
      ({ src, media }) => !this.#failedUris.has(src) && (!media || matchMedia(media).matches),
    );
    // One of a doubtful type is a last resort: it may play after all, and otherwise gives an error that says why not.
    const suits = ({ type }: HTMLSourceElement): boolean => !type || canPlayType(type) !== '';
    return [...usable.filter(suits), ...usable.filter((source) => !suits(source))];
  }

  #children<Child extends Element>(name: string): Child[] {
    return Array.from(this.#element.querySelectorAll<Child>(`:scope > ${name}[src]:not([src=""])`));
  }

  #readChapters(track: HTMLTrackElement | undefined): readonly Chapter[] | undefined {
    if (!track) return undefined;
    if (this.#chapters?.uri !== track.src) {
      const chapters: { uri: string; list?: readonly Chapter[] } = (this.#chapters = { uri: track.src });
      void loadCueFile(track.src).then((cues) => {
        queueEvent(track, cues ? 'load' : 'error');
        chapters.list = cues?.map((cue) => ({
          title: cue.getCueAsHTML().textContent,
          startMs: cue.startTime * 1000,
          endMs: cue.endTime * 1000,
        }));
        if (cues && this.#chapters === chapters) this.#onChange();
      });
    }
    return this.#chapters.list;
  }
}

/** The absolute form of an attribute that holds an address, or `''` if it is absent or empty. */
export function resolveAttribute(element: Element, name: string): string {
  return resolveUri(element.getAttribute(name) ?? '', element);
}

/** The absolute form of an address in an element's document. One that is empty or malformed stays as it is. */
export function resolveUri(uri: string, { baseURI }: Element): string {
  try {
    return uri && new URL(uri, baseURI).href;
  } catch {
    return uri;
  }
}

function toSubtitleFile(track: HTMLTrackElement): SubtitleFile {
  return {
    uri: track.src,
    ...(track.srclang && { language: track.srclang }),
    ...(track.label && { label: track.label }),
    ...(track.default && { isDefault: true }),
    ...(track.kind === 'captions' && { roles: ['caption'] }),
  };
}
