import type { Viewport } from '@exoweb/exoplayer';

/**
 * Reports an element's size in device pixels, at once and whenever it changes. It is `undefined` where it says nothing
 * of how large the picture is seen: with no area, or in picture-in-picture. Returns a function that stops it.
 */
export function watchViewport(element: Element, report: (viewport: Viewport | undefined) => void): () => void {
  const life = new AbortController();
  const { signal } = life;
  let density: MediaQueryList | undefined;
  let reported: string | undefined;

  const update = (): void => {
    // The element may have moved to another window.
    const page = element.ownerDocument;
    const view = page.defaultView ?? window;
    const ratio = view.devicePixelRatio;
    const [width, height] = [Math.round(element.clientWidth * ratio), Math.round(element.clientHeight * ratio)];
    const isKnown = width > 0 && height > 0 && (element.getRootNode() as Document).pictureInPictureElement !== element;
    const viewport = isKnown ? { width, height, isHidden: page.hidden } : undefined;
    page.addEventListener('visibilitychange', update, { signal });
    // Zooming, or a move to another screen, changes the density and leaves the size in CSS pixels as it is.
    density?.removeEventListener('change', update);
    density = view.matchMedia(`(resolution: ${ratio}dppx)`);
    density.addEventListener('change', update);
    const key = JSON.stringify(viewport ?? null);
    if (key !== reported) report(viewport);
    reported = key;
  };

  const observer = new ResizeObserver(update);
  observer.observe(element);
  for (const type of ['enterpictureinpicture', 'leavepictureinpicture']) {
    element.addEventListener(type, update, { signal });
  }
  update();
  return (): void => {
    life.abort();
    observer.disconnect();
    density?.removeEventListener('change', update);
  };
}
