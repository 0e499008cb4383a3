import type { DataSource } from '@exoweb/datasource';

/** How to request and choose ads. Plain data. */
export interface VastOptions {
  /** Whether requests for documents and trackers carry cookies, as for fetch. `omit` by default. */
  readonly credentials?: 'omit' | 'same-origin' | 'include';
  /** How long one document may take. 4 s by default. */
  readonly requestTimeoutMs?: number;
  /** How long all the documents of a break may take, after which it plays the ads that it has. 4.5 s by default. */
  readonly breakTimeoutMs?: number;
  /** How many wrappers may come before an ad. 5 by default. */
  readonly maxWrapperDepth?: number;
  /** The most pixels that a media file should have on its shorter side. 720 by default. */
  readonly maxResolution?: number;
  /** The most bits a second that a media file should have. 2,500,000 by default. */
  readonly maxBitrate?: number;
  /** Values for macros, by name without brackets, such as `{ GDPRCONSENT: consent }`. They are encoded for you. */
  readonly macros?: Readonly<Record<string, string>>;
}

/** VastOptions, and the parts that reach the network. */
export interface VastAdsLoaderOptions extends VastOptions {
  /** Loads documents. By default, one that has `credentials` and none of the app's headers. */
  readonly dataSource?: DataSource;
  /** Requests a tracking URI. By default, a fetch that needs no CORS and outlives the page. */
  readonly sendBeacon?: (uri: string) => void;
}
