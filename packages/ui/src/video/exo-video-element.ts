import type { Player } from '@exoweb/common';
import { adoptStyles, defineElement } from '../element-base';
import { SubtitleView } from '../subtitles/subtitle-view';
import { PlayerMediaElement } from './player-media-element';

// The sizer gives the element the picture's size and shape where the page gives it none, as a <video> has.
const STYLES = `
:host { display: inline-block; position: relative; overflow: hidden; object-fit: contain; }
:host([hidden]), [hidden] { display: none !important; }
svg { display: block; max-width: 100%; min-width: 100%; height: auto; max-height: 100%; }
[part] { position: absolute; inset: 0; width: 100%; height: 100%; }
img { object-fit: inherit; background: inherit; }
exo-subtitle-view { visibility: var(--exo-subtitle-visibility); pointer-events: none; }
`;

type PlayerWithSurface = Player & { setSurface?(surface: Element | undefined): void };

/** `<exo-video>`: stands in for a `<video>`, with a Player's picture and subtitles. */
export class ExoVideoElement extends PlayerMediaElement {
  /** Where the picture goes. A player that has `setSurface` is pointed at it by the element. */
  readonly surface: HTMLElement = document.createElement('div');
  readonly #sizer: SVGElement = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  readonly #poster: HTMLImageElement = document.createElement('img');
  readonly #subtitles: SubtitleView;
  #shown: PlayerWithSurface | undefined;
  #hasStarted: boolean = false;

  constructor() {
    super();
    SubtitleView.define();
    this.#subtitles = document.createElement('exo-subtitle-view') as SubtitleView;
    this.surface.part.add('surface');
    this.#poster.part.add('poster');
    this.#subtitles.part.add('subtitles');
    this.#poster.alt = '';
    this.#poster.hidden = true;
    this.#sizer.ariaHidden = 'true';
    this.#resize();
    const root = this.attachShadow({ mode: 'open' });
    adoptStyles(root, STYLES);
    root.append(this.#sizer, this.surface, this.#poster, this.#subtitles);

    this.addEventListener('resize', () => this.#resize());
    this.#poster.addEventListener('load', () => this.#resize());
    this.#poster.addEventListener('error', () => (this.#poster.hidden = true));
    for (const type of ['emptied', 'playing', 'seeked']) {
      this.addEventListener(type, () => {
        this.#hasStarted = type !== 'emptied';
        this.#showPoster();
      });
    }
    for (const type of ['enterpictureinpicture', 'leavepictureinpicture']) {
      // The inner <video>'s events stop at the shadow root. These go on through any others, to an element built on this.
      this.surface.addEventListener(type, (event) => {
        const { pictureInPictureWindow } = event as PictureInPictureEvent;
        this.dispatchEvent(
          Object.assign(new Event(type, { bubbles: true, composed: true }), { pictureInPictureWindow }),
        );
      });
    }
  }

  /** Defines `<exo-video>`, and the element that it uses for subtitles. */
  static define(): void {
    SubtitleView.define();
    defineElement('exo-video', ExoVideoElement);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#show(this.player);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    queueMicrotask(() => this.isConnected || this.#show(undefined));
  }

  override attributeChangedCallback(name: string, oldValue: string | null, value: string | null): void {
    super.attributeChangedCallback(name, oldValue, value);
    if (name === 'poster') this.#showPoster();
  }

  protected playerChanged(player: Player | undefined): void {
    this.#subtitles.player = player;
    this.#show(player);
  }

  #show(player: PlayerWithSurface | undefined): void {
    if (player === this.#shown) return;
    // An empty surface means that the Player has been given another, which is not ours to take away.
    if (this.surface.firstChild) this.#shown?.setSurface?.(undefined);
    this.#shown = player;
    player?.setSurface?.(this.surface);
  }

  /** With no picture, the poster stays while the sound plays. */
  #showPoster(): void {
    const { poster } = this;
    if (poster && this.#poster.src !== poster) this.#poster.src = poster;
    const isBroken = this.#poster.complete && this.#poster.naturalWidth === 0;
    this.#poster.hidden = !poster || isBroken || (this.#hasStarted && this.videoWidth > 0);
  }

  #resize(): void {
    const width = this.videoWidth || this.#poster.naturalWidth || 300;
    const height = this.videoHeight || this.#poster.naturalHeight || 150;
    this.#sizer.setAttribute('width', String(width));
    this.#sizer.setAttribute('height', String(height));
    this.#sizer.setAttribute('viewBox', `0 0 ${width} ${height}`);
  }
}
