import type { Cue, Player } from '@exoweb/common';
import { adoptStyles, defineElement, ElementBase, upgradeProperties } from '../element-base';
import { drawCue, type CueElements } from './draw-cue';
import { limitCues } from './limit-cues';
import { liftCues, placeCue, type MeasuredCue, type Placement } from './place-cues';
import { SUBTITLE_STYLES } from './styles';

/** A cue on screen. */
interface Shown extends CueElements {
  readonly cue: Cue;
  /** All but its image's bytes. Cues are copied between threads, so one that stays is known by its value. */
  readonly key: string;
  /** The sizes that `placement` was worked out from. It holds until they change. */
  sizes?: string;
  placement?: Placement;
}

/**
 * `<exo-subtitle-view>`: draws cues. It fills its positioned parent, which should be the box that the picture is fitted
 * into. Its parts are `cue`, `cue-text` and `cue-image`, and its CSS properties `--exo-subtitle-*`.
 */
export class SubtitleView extends ElementBase {
  static readonly observedAttributes: readonly string[] = ['ignore-styles'];

  readonly #frame: HTMLElement = createDiv('frame');
  readonly #picture: HTMLElement = createDiv('picture');
  readonly #lineRuler: HTMLElement = createDiv('ruler line');
  readonly #insetRuler: HTMLElement = createDiv('ruler inset');
  /** Calls back after layout and before painting, so measuring is free and no cue is seen out of place. */
  readonly #observer: ResizeObserver = new ResizeObserver(() => this.#place());
  #player: Player | undefined;
  #stopListening: (() => void) | undefined;
  #cues: readonly Cue[] = [];
  #shown: readonly Shown[] = [];

  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    adoptStyles(root, SUBTITLE_STYLES);
    this.#picture.append(this.#lineRuler, this.#insetRuler);
    this.#frame.append(this.#picture);
    root.append(this.#frame);
  }

  /** Defines `<exo-subtitle-view>`. */
  static define(): void {
    defineElement('exo-subtitle-view', SubtitleView);
  }

  /** Where the cues, and the picture's shape, come from. */
  get player(): Player | undefined {
    return this.#player;
  }

  set player(player: Player | undefined) {
    if (player === this.#player) return;
    this.#player = player;
    this.#cues = player?.currentCues ?? [];
    this.#bind();
  }

  /** The cues on show. Set them to draw without a player. */
  get cues(): readonly Cue[] {
    return this.#cues;
  }

  set cues(cues: readonly Cue[]) {
    this.#cues = cues;
    this.#draw();
  }

  /** Whether the media's colours, fonts and sizes give way to the view's. It reflects the attribute `ignore-styles`. */
  get ignoresStyles(): boolean {
    return this.hasAttribute('ignore-styles');
  }

  set ignoresStyles(ignoresStyles: boolean) {
    this.toggleAttribute('ignore-styles', ignoresStyles);
  }

  connectedCallback(): void {
    upgradeProperties<SubtitleView>(this, ['ignoresStyles', 'player', 'cues']);
    for (const element of [this.#frame, this.#picture, this.#lineRuler, this.#insetRuler])
      this.#observer.observe(element);
    if (this.#player) this.#cues = this.#player.currentCues;
    this.#bind();
  }

  disconnectedCallback(): void {
    this.#observer.disconnect();
    this.#clear();
    this.#bind();
  }

  attributeChangedCallback(): void {
    this.#clear();
    this.#draw();
  }

  #bind(): void {
    this.#stopListening?.();
    const player = this.isConnected ? this.#player : undefined;
    this.#stopListening = player?.on('events', (names) => {
      this.#shapePicture();
      if (names.has('cues')) this.cues = player.currentCues;
    });
    this.#shapePicture();
    this.#draw();
  }

  /** A picture that is cropped or stretched covers the element, and with no picture the element stands for one. */
  #shapePicture(): void {
    const player: (Player & { readonly scalingMode?: string }) | undefined = this.#player;
    const { width = 0, height = 0 } = player?.videoSize ?? {};
    const hasPicture = width > 0 && height > 0;
    this.#picture.classList.toggle('fitted', hasPicture && (player?.scalingMode ?? 'fit') === 'fit');
    this.#picture.style.setProperty('--ratio', hasPicture ? String(width / height) : null);
    this.#picture.style.setProperty('--video-width', hasPicture ? String(width) : null);
  }

  #draw(): void {
    if (!this.isConnected) return;
    const leaving = new Set(this.#shown);
    this.#shown = limitCues(this.#cues).map((cue) => {
      const key = JSON.stringify({ ...cue, image: cue.image && { ...cue.image, data: cue.image.data.length } });
      for (const shown of leaving) {
        if (shown.key === key && haveSameImage(shown.cue, cue) && leaving.delete(shown)) return shown;
      }
      const elements = drawCue(cue, this.ignoresStyles);
      this.#picture.append(elements.box);
      this.#observer.observe(elements.box);
      return { cue, key, ...elements };
    });
    for (const shown of leaving) this.#remove(shown);
  }

  #clear(): void {
    for (const shown of this.#shown) this.#remove(shown);
    this.#shown = [];
  }

  #remove({ box }: Shown): void {
    this.#observer.unobserve(box);
    box.remove();
  }

  #place(): void {
    const { offsetWidth: width, offsetHeight: height, offsetTop: top } = this.#picture;
    if (width === 0 || height === 0) return;
    const stage = { width, height, lineHeight: this.#lineRuler.offsetHeight };
    const floor = this.#frame.offsetHeight - this.#insetRuler.offsetHeight - top;
    const entries = this.#shown.map((shown) => {
      const measured = measure(shown);
      const sizes = [width, height, stage.lineHeight, measured.width, measured.height].join();
      return { shown, measured, sizes, stays: sizes === shown.sizes };
    });

    const placements = entries.filter(({ stays }) => stays).map(({ shown }) => shown.placement!);
    for (const { shown, measured, sizes, stays } of entries) {
      // A cue glides when the controls come and go, but not into its first place.
      shown.box.classList.toggle('settled', stays);
      if (stays) continue;
      const placement = placeCue(measured, stage, placements);
      placements.push(placement);
      shown.sizes = sizes;
      shown.placement = placement;
      shown.box.style.transform = `translate(${placement.x}px, ${placement.y}px) scale(${placement.scale})`;
    }
    const lifts = liftCues(placements, floor, -top);
    for (const { box, placement } of this.#shown) box.style.translate = `0 ${-lifts.get(placement!)!}px`;
  }
}

function measure({ cue, box, content }: Shown): MeasuredCue {
  const [x, y] = content === box ? [0, 0] : [content.offsetLeft, content.offsetTop];
  const ink = { x, y, width: content.offsetWidth, height: content.offsetHeight };
  return { cue, width: box.offsetWidth, height: box.offsetHeight, ink };
}

function haveSameImage({ image: a }: Cue, { image: b }: Cue): boolean {
  return !a || !b || a.data === b.data || a.data.every((byte, index) => byte === b.data[index]);
}

function createDiv(className: string): HTMLElement {
  return Object.assign(document.createElement('div'), { className });
}
