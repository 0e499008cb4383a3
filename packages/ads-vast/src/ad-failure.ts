import { PlaybackError, type PlaybackErrorDetails } from '@exoweb/common';

/** The numbers that VAST and, from 1000, VMAP give to faults. */
export const ErrorCode = {
  badXml: 100,
  badSchema: 101,
  badVersion: 102,
  notLinear: 201,
  wrapperUnavailable: 301,
  wrapperLimit: 302,
  noAd: 303,
  linear: 400,
  mediaNotFound: 401,
  mediaTimeout: 402,
  noSupportedMedia: 403,
  mediaUnplayable: 405,
  breakTemplateUnsupported: 1005,
  breakUnreadable: 1006,
  breakTimeout: 1007,
  breakUnavailable: 1008,
} as const;

/** Why there is no ad: a warning for the app, with a number for the ad servers. */
export class AdFailure extends PlaybackError {
  readonly errorCode: number;

  constructor(errorCode: number, description: string, details?: PlaybackErrorDetails) {
    super('ad-load-failed', description, details);
    this.errorCode = errorCode;
  }
}

/** For a `catch`: gives back an AdFailure, and throws anything else, such as the reason for an abort. */
export function expectFailure(thrown: unknown): AdFailure {
  if (thrown instanceof AdFailure) return thrown;
  throw thrown;
}
