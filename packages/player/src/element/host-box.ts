import type { VideoSize } from '@exoweb/common';

const STYLES: string = `
:host { display: block; position: relative; box-sizing: border-box; max-width: 100%; }
:host([hidden]) { display: none; }
exo-player-view { position: absolute; inset: 0; width: 100%; height: 100%; border-radius: inherit; }`;

/**
 * Sizes a shadow root's host as a responsive `<video>`: as wide as there is room or its `width` says, and in the shape
 * of its `width` and `height`, or else of the picture. The rules are `:host` rules, so any of the page's win.
 */
export class HostBox {
  readonly #host: Element;
  // A Content-Security-Policy may refuse a `<style>`, but not a constructed sheet.
  readonly #sheet: CSSStyleSheet = new CSSStyleSheet();
  #picture: VideoSize = { width: 16, height: 9 };

  constructor(root: ShadowRoot) {
    this.#host = root.host;
    this.#sheet.replaceSync(STYLES);
    root.adoptedStyleSheets = [this.#sheet];
    this.update();
  }

  /** Reads the attributes again. With no `picture` the last one's shape stays, so the page holds still between items. */
  update(picture: VideoSize = this.#picture): void {
    this.#picture = picture;
    const [width, height] = [this.#length('width'), this.#length('height')];
    const hasShape = width?.unit === 'px' && height?.unit === 'px';
    const { style } = this.#sheet.cssRules[0] as CSSStyleRule;
    style.aspectRatio = hasShape ? `${width.value} / ${height.value}` : `${picture.width} / ${picture.height}`;
    style.width = width ? `${width.value}${width.unit}` : height ? 'auto' : '100%';
    style.height = height && !hasShape ? `${height.value}${height.unit}` : 'auto';
  }

  #length(attribute: string): { readonly value: number; readonly unit: 'px' | '%' } | undefined {
    const text = this.#host.getAttribute(attribute) ?? '';
    const value = Number.parseFloat(text);
    return value > 0 ? { value, unit: text.includes('%') ? '%' : 'px' } : undefined;
  }
}
