import { GroupList, RenditionList, type MediaAudioTrack, type MediaVideoTrack } from './audio-video-tracks';
import { TextList, type TextSources } from './text-track-list';

/** All the track lists of an element. */
export class ElementTracks {
  readonly text: TextList;
  readonly audio: GroupList<MediaAudioTrack> = new GroupList('audio');
  readonly video: GroupList<MediaVideoTrack> = new GroupList('video');
  readonly renditions: RenditionList = new RenditionList();
  readonly #element: HTMLElement;
  #hidesCues: boolean = false;

  /** `onModesSet` asks for an update. */
  constructor(element: HTMLElement, onModesSet: () => void) {
    this.#element = element;
    this.text = new TextList(onModesSet);
  }

  update(sources: TextSources): void {
    for (const list of [this.audio, this.video, this.renditions]) list.update(sources.player);
    this.text.update(sources);
    if (this.text.hidesCues === this.#hidesCues) return;
    this.#hidesCues = this.text.hidesCues;
    // A custom property reaches the subtitle view however deep a subclass keeps it.
    this.#element.style.setProperty('--exo-subtitle-visibility', this.#hidesCues ? 'hidden' : '');
  }
}
