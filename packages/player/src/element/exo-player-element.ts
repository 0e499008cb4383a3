import type { Player } from '@exoweb/common';
import { PlayerMediaElement, PlayerView, type UiStrings } from '@exoweb/ui';
import { createPlayer } from '../create-player';
import type { BrowserPlayer } from '../page/browser-player';
import type { PlayerOptions } from '../page/options';

const VIEW_ATTRIBUTES: readonly string[] = ['controls', 'poster', 'lang', 'media-title'];

/** `<exo-player>`: a `<video>`'s interface, a player of its own, and controls. */
export class ExoPlayerElement extends PlayerMediaElement {
  static override readonly observedAttributes: readonly string[] = [...super.observedAttributes, ...VIEW_ATTRIBUTES];
  options: PlayerOptions = {};
  readonly #view: PlayerView = new PlayerView();

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(
      ':host{display:block;position:relative;aspect-ratio:16/9}exo-player-view{position:absolute;inset:0;width:100%;height:100%}',
    );
    const root = this.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [sheet];
    root.append(this.#view);
  }

  static define(): void {
    if (!globalThis.customElements || customElements.get('exo-player')) return;
    PlayerView.define();
    customElements.define('exo-player', ExoPlayerElement);
  }

  override get player(): BrowserPlayer {
    this.playerNeeded();
    return super.player as BrowserPlayer;
  }

  get strings(): Partial<UiStrings> | undefined {
    return this.#view.strings;
  }

  set strings(strings: Partial<UiStrings> | undefined) {
    this.#view.strings = strings;
  }

  override attributeChangedCallback(name: string, oldValue: string | null, value: string | null): void {
    super.attributeChangedCallback(name, oldValue, value);
    if (!VIEW_ATTRIBUTES.includes(name)) return;
    if (value === null) this.#view.removeAttribute(name);
    else this.#view.setAttribute(name, value);
  }

  protected override playerNeeded(): void {
    super.player ??= createPlayer(this.options);
  }

  protected playerChanged(player: Player | undefined): void {
    this.#view.player = player;
  }
}
