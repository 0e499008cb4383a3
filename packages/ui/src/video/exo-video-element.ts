import type { Player } from '@exoweb/common';
import { adoptStyles, defineElement, upgradeProperties } from '../element-base';
import { SubtitleView } from '../subtitles/subtitle-view';
import { PlayerMediaElement } from './player-media-element';

const STYLES = `
:host { display: inline-block; position: relative; overflow: hidden; contain: size; object-fit: contain; }
:host([hidden]), [hidden] { display: none !important; }
[part] { position: absolute; inset: 0; width: 100%; height: 100%; }
img { object-fit: inherit; }
img:not([hidden]) + div { opacity: 0; }
exo-subtitle-view { visibility: var(--exo-subtitle-visibility); pointer-events: none; }
`;

type PlayerWithSurface = Player & { setSurface?(surface: Element | undefined): void };

/** `<exo-video>`: stands in for a `<video>`, with a Player's picture and subtitles. */
export class ExoVideoElement extends PlayerMediaElement {
  static override readonly observedAttributes: readonly string[] = [...super.observedAttributes, 'width', 'height'];
  /** Where the picture goes. A player that has `setSurface` is pointed at it by the element. */
  readonly surface: HTMLElement = document.createElement('div');
  /** Gives the element the picture's size and shape where the page gives it none, as a <video> has. */
  readonly #size: CSSStyleSheet = new CSSStyleSheet();
  readonly #poster: HTMLImageElement = document.createElement('img');
  readonly #subtitles: SubtitleView;
  #shown: PlayerWithSurface | undefined;
  #hasStarted: boolean = false;

  constructor() {
    super();
    SubtitleView.define();
    this.#subtitles = document.createElement('exo-subtitle-view');
    this.surface.part.add('surface');
    this.#poster.part.add('poster');
    this.#subtitles.part.add('subtitles');
    this.#subtitles.setAttribute('exportparts', 'cue, cue-text, cue-image');
    this.#poster.alt = '';
    this.#poster.hidden = true;
    this.#resize();
    const root = this.attachShadow({ mode: 'open' });
    adoptStyles(root, STYLES);
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, this.#size];
    root.append(this.#poster, this.surface, this.#subtitles);

    this.addEventListener('resize', () => this.#resize());
    this.#poster.addEventListener('load', () => this.#resize());
    this.#poster.addEventListener('error', () => (this.#poster.hidden = true));
    this.addEventListener('pause', () => {
      // A Player whose autoplay is blocked starts at the next press, and a play button's click would then pause it.
      const isBlocked = this.player?.playbackSuppressionReason === 'audio-blocked' && this.paused;
      if (isBlocked && this.autoplay) this.pause();
    });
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

  /** The width to take up, in CSS pixels, if no style says otherwise. With zero, it follows the picture. */
  get width(): number {
    return Math.max(0, parseInt(this.getAttribute('width') ?? '') || 0);
  }

  set width(width: number) {
    this.setAttribute('width', String(width));
  }

  get height(): number {
    return Math.max(0, parseInt(this.getAttribute('height') ?? '') || 0);
  }

  set height(height: number) {
    this.setAttribute('height', String(height));
  }

  override connectedCallback(): void {
    upgradeProperties<ExoVideoElement>(this, ['width', 'height']);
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
    if (name === 'width' || name === 'height') this.#resize();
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
    const ownWidth = this.videoWidth || this.#poster.naturalWidth || 300;
    const ownHeight = this.videoHeight || this.#poster.naturalHeight || 150;
    const width = this.width || (this.height * ownWidth) / ownHeight || ownWidth;
    const height = this.height || (width * ownHeight) / ownWidth;
    this.#size.replaceSync(
      `:host { contain-intrinsic-size: ${width}px ${height}px; aspect-ratio: ${width} / ${height}; }`,
    );
  }
}
