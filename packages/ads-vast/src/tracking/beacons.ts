import type { Clock } from '@exoweb/common';
import type { Tracker } from '../documents/parse-vast';
import type { VastAdsLoaderOptions } from '../options';
import { expandMacros, generalMacros, type Macros } from './macros';

/** Fills in URIs and requests trackers, with the macros of one break. */
export class Beacons {
  readonly #clock: Clock;
  readonly #options: VastAdsLoaderOptions;
  readonly #breakMacros: () => Macros;

  constructor(clock: Clock, options: VastAdsLoaderOptions, breakMacros: () => Macros = (): Macros => ({})) {
    this.#clock = clock;
    this.#options = options;
    this.#breakMacros = breakMacros;
  }

  /** A URI with its macros filled in. */
  expand(uri: string, macros?: Macros): string {
    const general = generalMacros(this.#clock.unixTimeMs());
    return expandMacros(uri, { ...general, ...this.#breakMacros(), ...macros, ...this.#options.macros });
  }

  /** Requests the trackers of an event, once each however often they are listed. It never throws or tries again. */
  send(trackers: readonly Tracker[], event: string, macros?: Macros): void {
    const { sendBeacon, credentials = 'omit' } = this.#options;
    for (const template of new Set(trackers.filter((each) => each.event === event).map(({ uri }) => uri))) {
      const uri = this.expand(template, macros);
      try {
        if (sendBeacon) sendBeacon(uri);
        // navigator.sendBeacon would POST, and workers lack it. A cached reply would be a request that nobody counted.
        else fetch(uri, { mode: 'no-cors', keepalive: true, cache: 'no-store', credentials }).catch(() => undefined);
      } catch {
        // A tracker's fault is not the viewer's concern.
      }
    }
  }

  /** Requests error trackers, with the macros of both VAST and VMAP. */
  sendError(trackers: readonly Tracker[], errorCode: number, macros?: Macros): void {
    // The player's own message may name the app's URLs, which are not for third parties.
    const message = `${errorCode < 1000 ? 'VAST' : 'VMAP'} error ${errorCode}`;
    this.send(trackers, 'error', { ...macros, ERRORCODE: errorCode, ERROR_CODE: errorCode, ERROR_MESSAGE: message });
  }
}
