import { ensureChromium } from './find-chromium';

/** Installs a browser if one is needed, before any test's time limit starts to run. */
export function setup(): void {
  process.env.EXOWEB_CHROMIUM = ensureChromium();
}
