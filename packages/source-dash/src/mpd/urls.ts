import { PlaybackError } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import type { BaseUrl } from './model';
import { ENTRY_COST, quote, type MpdElement } from './mpd-element';
import { parseBoolean, parseOffsetUs, parseUnsigned } from './values';

/** The base URLs in force at a level, and what the first says of availability. */
export interface Bases {
  readonly urls: readonly BaseUrl[];
  readonly availabilityTimeOffsetUs: number;
  readonly availabilityTimeComplete: boolean | undefined;
  /** Whether priorities default as DVB-DASH says. */
  readonly isDvb: boolean;
}

const MAX_BASE_URLS = 64;

/**
 * Makes a reference absolute. It throws `manifest-unsupported` for one that names a scheme other than http, https or
 * data (or blob, under a blob), and `manifest-malformed` for one that is no URL.
 */
export function resolveUri(baseUrl: string, uri: string): string {
  const url = locate(baseUrl, uri);
  if (typeof url === 'string') return url;
  throw new PlaybackError(url.code, `the manifest, at ${describeUri(baseUrl)}, ${url.problem}`, { uri: baseUrl });
}

/** As `resolveUri`, with errors that name the element. */
export function resolveIn(element: MpdElement, baseUrl: string, uri: string): string {
  element.document.spend(ENTRY_COST + baseUrl.length + uri.length);
  const url = locate(baseUrl, uri);
  if (typeof url === 'string') return url;
  throw element.error(url.problem, url.code);
}

/** Resolves against the manifest a URL that playback may do without. A bad one is a warning. */
export function optionalUrl(element: MpdElement, uri: string | undefined): string | undefined {
  if (!uri) return undefined;
  const url = element.document.attempt('it', () => resolveIn(element, element.document.uri, uri));
  return typeof url === 'string' ? url : undefined;
}

function locate(
  baseUrl: string,
  uri: string,
): string | { readonly code: 'manifest-malformed' | 'manifest-unsupported'; readonly problem: string } {
  if (uri === '') return baseUrl;
  const url = parseUrl(uri, baseUrl);
  if (!url) return { code: 'manifest-malformed', problem: `has a URL that cannot be resolved, ${quote(uri)}` };
  const isAllowed =
    /^(?:https?|data):$/.test(url.protocol) ||
    (url.protocol === 'blob:' && baseUrl.startsWith('blob:')) ||
    // A relative one stays with the scheme that the app chose for the manifest.
    !parseUrl(uri);
  return isAllowed ? url.href : { code: 'manifest-unsupported', problem: `may not lead to ${quote(url.protocol)}` };
}

function parseUrl(uri: string, base?: string): URL | undefined {
  try {
    return new URL(uri, base);
  } catch {
    return undefined;
  }
}

/** What is in force before any `BaseURL`: the manifest's own place. */
export function manifestBases(uri: string, isDvb: boolean): Bases {
  return {
    urls: [{ url: uri, serviceLocation: uri, priority: isDvb ? 1 : undefined, weight: 1 }],
    availabilityTimeOffsetUs: 0,
    availabilityTimeComplete: undefined,
    isDvb,
  };
}

/** Applies an element's `BaseURL`s to those of the level above. It throws if it has some and none can be used. */
export function readBases(owner: MpdElement, outer: Bases): Bases {
  const elements = owner.all('BaseURL');
  const urls = new Map<string, BaseUrl>();
  let first: MpdElement | undefined;
  for (const [i, element] of elements.entries()) {
    const read = (): BaseUrl[] => readBaseUrl(element, outer, elements.length > 1);
    const found = !first && i === elements.length - 1 ? read() : owner.document.attempt('it', read);
    if (found instanceof PlaybackError) continue;
    first ??= element;
    for (const base of found) {
      const key = `${base.url} ${base.serviceLocation}`;
      if (!urls.has(key)) urls.set(key, base);
    }
    if (urls.size > MAX_BASE_URLS) {
      owner.warn(`has more than ${MAX_BASE_URLS} base URLs, and the rest are left out`);
      break;
    }
  }
  if (!first) return outer;
  // An absolute URL owes nothing to those above it.
  const inherited = isAbsolute(first.text) ? undefined : outer;
  return {
    urls: [...urls.values()].slice(0, MAX_BASE_URLS),
    availabilityTimeOffsetUs:
      (inherited?.availabilityTimeOffsetUs ?? 0) + (first.hint('availabilityTimeOffset', parseOffsetUs) ?? 0),
    availabilityTimeComplete:
      first.hint('availabilityTimeComplete', parseBoolean) ?? inherited?.availabilityTimeComplete,
    isDvb: outer.isDvb,
  };
}

function isAbsolute(uri: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(uri);
}

function readBaseUrl(element: MpdElement, outer: Bases, hasSiblings: boolean): BaseUrl[] {
  const { text, document } = element;
  const serviceLocation = element.get('serviceLocation');
  const priority = element.hint('priority', parseUnsigned);
  const weight = element.hint('weight', parseUnsigned);
  if (isAbsolute(text)) {
    const url = resolveIn(element, text.startsWith('//') ? outer.urls[0]!.url : document.uri, text);
    const fallback = outer.isDvb ? 1 : undefined;
    return [{ url, serviceLocation: serviceLocation ?? url, priority: priority ?? fallback, weight: weight ?? 1 }];
  }
  return outer.urls.map((parent) => {
    const url = resolveIn(element, parent.url, text);
    // Alternatives that shared the manifest's location would all be given up when one failed.
    const isOwnLocation = hasSiblings && parent.serviceLocation === document.uri;
    return {
      url,
      serviceLocation: serviceLocation ?? (isOwnLocation ? url : parent.serviceLocation),
      priority: priority ?? parent.priority,
      weight: weight ?? parent.weight,
    };
  });
}
