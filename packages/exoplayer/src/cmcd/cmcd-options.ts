/** The keys of CTA-5004, version 1, that can be sent. */
export type CmcdKey = 'bl' | 'br' | 'bs' | 'cid' | 'd' | 'dl' | 'mtp' | 'ot' | 'pr' | 'sf' | 'sid' | 'st' | 'su' | 'tb';

/** Turns on Common Media Client Data, which tells a CDN about playback with each request. */
export interface CmcdOptions {
  /** Up to 64 printable ASCII characters. By default, a random UUID for each playing of a source. */
  readonly sessionId?: string;
  /** Up to 64 printable ASCII characters. None is sent by default. */
  readonly contentId?: string;
  /** `query` by default, as headers cost a CORS preflight for each URI. */
  readonly transport?: 'query' | 'headers';
  /** The keys to send. All by default. */
  readonly keys?: readonly CmcdKey[];
}

/** What a source says of itself. */
export interface StreamDescription {
  readonly format: 'hls' | 'dash' | 'smooth' | 'other';
  /** `undefined` until that is known. */
  readonly isLive: () => boolean | undefined;
}
