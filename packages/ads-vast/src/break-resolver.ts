import { PlaybackError } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import { AdFailure, ErrorCode, expectFailure } from './ad-failure';
import { chooseMediaFile } from './choose-media-file';
import { loadDocument, type LoadOptions } from './documents/load-document';
import {
  parseVast,
  type Linear,
  type MediaFile,
  type Tracker,
  type VastAd,
  type VastDocument,
  type Wrapper,
} from './documents/parse-vast';
import type { AdBreak, AdSource } from './documents/parse-vmap';
import type { VastOptions } from './options';
import type { Beacons } from './tracking/beacons';

/** An ad that can play. */
export interface ResolvedAd {
  readonly ad: VastAd;
  readonly linear: Linear;
  readonly file: MediaFile;
  readonly clickThroughUri: string | undefined;
  /** Its own, those of its wrappers, and its break's for errors. */
  readonly trackers: readonly Tracker[];
  /** What could take its place, from its own document outwards. */
  readonly reserves: readonly Reserve[];
}

/** A document's stand-alone ads that have not been tried. Those who try one take it out. */
interface Reserve {
  readonly spares: VastAd[];
  readonly uri: string;
  readonly path: Path;
}

/** What a BreakResolver works with. `timeoutMs` is for one document. */
export interface ResolverContext extends LoadOptions {
  readonly options: VastOptions;
  readonly beacons: Beacons;
  readonly warn: (failure: AdFailure) => void;
}

/** How a document was reached, and what those who led to it allow. */
interface Path {
  readonly uris: readonly string[];
  readonly wrapperCount: number;
  readonly allowsPod: boolean;
  readonly followsWrappers: boolean;
  /** What the break and the wrappers so far add to an ad. */
  readonly trackers: readonly Tracker[];
  readonly clickThroughUri?: string;
  /** Hears of a place in a pod that stays empty while others are filled. */
  readonly onLoss: (failure: AdFailure) => void;
}

type Outcome = readonly ResolvedAd[] | AdFailure;

/** Ads, wrappers and tags alike. It bounds the requests that documents can cause, however they branch. */
const MAX_STEPS: number = 64;

/**
 * Follows the documents of the breaks at one time down to ads that can play. An ad or wrapper that leads to none has its
 * own error trackers requested, so each in a chain hears of a fault once.
 */
export class BreakResolver {
  readonly #context: ResolverContext;
  readonly #deadlineMs: number;
  #stepsLeft: number = MAX_STEPS;

  constructor(context: ResolverContext) {
    this.#context = context;
    this.#deadlineMs = context.clock.nowMs() + (context.options.breakTimeoutMs ?? 4500);
  }

  /** A break's ads. It warns of those that fail, and rejects only if the signal aborts. */
  async resolve(adBreak: AdBreak): Promise<readonly ResolvedAd[]> {
    const { source, documentUri, allowsPod, followsWrappers } = adBreak;
    if (!source) return [];
    const trackers = adBreak.trackers.filter(({ event }) => event === 'error');
    const onLoss = (failure: AdFailure): void => {
      this.#context.beacons.sendError(trackers, failure.errorCode);
      this.#context.warn(failure);
    };
    try {
      const document = await this.#open(source, documentUri);
      const uris = [source.type === 'uri' ? source.uri : documentUri];
      return await this.#choose(document, { uris, wrapperCount: 0, allowsPod, followsWrappers, trackers, onLoss });
    } catch (thrown) {
      onLoss(expectFailure(thrown));
      return [];
    }
  }

  /** A stand-alone ad for the place of one whose media has failed. It rejects only if the signal aborts. */
  async replace({ reserves }: ResolvedAd): Promise<ResolvedAd | undefined> {
    for (const { spares, uri, path } of reserves) {
      while (this.#stepsLeft > 0 && spares.length > 0) {
        const outcome = await this.#resolveAd(spares.shift()!, uri, { ...path, allowsPod: false }).catch(expectFailure);
        if (!(outcome instanceof AdFailure))
          return { ...outcome[0]!, reserves: [...outcome[0]!.reserves, ...reserves] };
      }
    }
    return undefined;
  }

  async #open(source: AdSource, uri: string): Promise<VastDocument> {
    if (source.type === 'unsupported') {
      throw new AdFailure(ErrorCode.breakTemplateUnsupported, `in ${describeUri(uri)}, ${source.problem}`, { uri });
    }
    try {
      if (source.type === 'data') return parseVast(source.root, uri);
      this.#takeStep(uri);
      return await this.#load(source.uri);
    } catch (thrown) {
      const failure = expectFailure(thrown);
      throw new AdFailure(vmapCodeOf(failure), failure.message, failure);
    }
  }

  async #load(uri: string): Promise<VastDocument> {
    const { clock, beacons } = this.#context;
    const timeoutMs = Math.min(this.#context.timeoutMs, this.#deadlineMs - clock.nowMs());
    if (timeoutMs <= 0) {
      const description = `the break ran out of time before ${describeUri(uri)} could be requested`;
      throw new AdFailure(ErrorCode.wrapperUnavailable, description, { uri });
    }
    const loaded = await loadDocument(beacons.expand(uri), { ...this.#context, timeoutMs });
    return parseVast(loaded.root, loaded.uri);
  }

  /** A document's pod, or else one ad. Ads that stand alone take the place of any that fail. */
  async #choose({ uri, ads, trackers }: VastDocument, path: Path): Promise<readonly ResolvedAd[]> {
    if (ads.length === 0) {
      this.#context.beacons.sendError(trackers, ErrorCode.noAd);
      throw new AdFailure(ErrorCode.noAd, `${describeUri(uri)} has no ads`, { uri });
    }
    const pod = ads.filter(({ sequence }) => sequence !== undefined).sort((a, b) => a.sequence! - b.sequence!);
    const spares = ads.filter(({ sequence }) => sequence === undefined);
    // Many servers number even a lone ad, so where one is wanted a pod is a last resort rather than a fault.
    if (!path.allowsPod) spares.push(...pod.splice(0).slice(0, MAX_STEPS));
    const places = pod.length > 0 ? pod.slice(0, MAX_STEPS + 1) : spares.splice(0, 1);
    const attempt = (ad: VastAd): Promise<Outcome> => this.#resolveAd(ad, uri, path).catch(expectFailure);
    const outcomes = await Promise.all(places.map(attempt));
    for (let index = 0; index < places.length; index++) {
      while (this.#stepsLeft > 0 && spares.length > 0 && wantsSpare(places[index]!, outcomes[index]!)) {
        outcomes[index] = await attempt((places[index] = spares.shift()!));
      }
    }
    const failures = outcomes.filter((outcome) => outcome instanceof AdFailure);
    if (failures.length === outcomes.length) throw failures[0]!;
    for (const failure of new Map(failures.map((each) => [each.message, each])).values()) path.onLoss(failure);
    const resolved = outcomes.flatMap((outcome) => (outcome instanceof AdFailure ? [] : outcome));
    return resolved.map((ad) => ({ ...ad, reserves: [...ad.reserves, { spares, uri, path }] }));
  }

  async #resolveAd(ad: VastAd, uri: string, path: Path): Promise<readonly ResolvedAd[]> {
    this.#takeStep(uri);
    try {
      return ad.wrapper ? await this.#unwrap(ad, ad.wrapper, uri, path) : [this.#resolveInline(ad, uri, path)];
    } catch (thrown) {
      this.#context.beacons.sendError(ad.trackers, expectFailure(thrown).errorCode);
      throw thrown;
    }
  }

  async #unwrap(ad: VastAd, wrapper: Wrapper, uri: string, path: Path): Promise<readonly ResolvedAd[]> {
    const { maxWrapperDepth = 5 } = this.#context.options;
    const refusal = (errorCode: number, problem: string): AdFailure =>
      new AdFailure(errorCode, `a wrapper in ${describeUri(uri)} ${problem}`, { uri });
    if (!path.followsWrappers) throw refusal(ErrorCode.wrapperLimit, 'is forbidden by the document that led to it');
    if (wrapper.uri === undefined) throw refusal(ErrorCode.badSchema, 'has no http or https <VASTAdTagURI>');
    if (path.uris.includes(wrapper.uri)) throw refusal(ErrorCode.wrapperLimit, 'leads round in a loop');
    if (path.wrapperCount >= maxWrapperDepth) {
      throw refusal(ErrorCode.wrapperLimit, `is past the limit of ${maxWrapperDepth} in a row`);
    }
    return this.#choose(await this.#load(wrapper.uri), {
      ...path,
      uris: [...path.uris, wrapper.uri],
      wrapperCount: path.wrapperCount + 1,
      allowsPod: path.allowsPod && wrapper.allowsPod,
      followsWrappers: wrapper.followsWrappers,
      trackers: [...path.trackers, ...ad.trackers, ...ad.linears.flatMap((linear) => linear.trackers)],
      clickThroughUri: ad.linears[0]?.clickThroughUri ?? path.clickThroughUri,
    });
  }

  #resolveInline(ad: VastAd, uri: string, path: Path): ResolvedAd {
    for (const linear of ad.linears) {
      const file = chooseMediaFile(linear.mediaFiles, this.#context.options);
      if (!file) continue;
      const trackers = [...path.trackers, ...ad.trackers, ...linear.trackers];
      const clickThroughUri = linear.clickThroughUri ?? path.clickThroughUri;
      return { ad, linear, file, clickThroughUri, trackers, reserves: [] };
    }
    const name = `an ad in ${describeUri(uri)}`;
    if (ad.linears.length === 0) throw new AdFailure(ErrorCode.notLinear, `${name} is not linear`, { uri });
    const kinds = ad.linears.flatMap(({ mediaFiles }) =>
      mediaFiles.map((file) => (file.uri ? (file.apiFramework ?? file.mimeType) : 'a URL that is not http or https')),
    );
    const offer = [...new Set(kinds)].join(', ').slice(0, 200) || 'nothing';
    throw new AdFailure(ErrorCode.noSupportedMedia, `${name} has no media that can play; it offers ${offer}`, { uri });
  }

  #takeStep(uri: string): void {
    if (this.#stepsLeft-- > 0) return;
    const description = `the break is over the limit of ${MAX_STEPS} ads and wrappers`;
    throw new AdFailure(ErrorCode.wrapperLimit, description, { uri });
  }
}

function wantsSpare({ wrapper }: VastAd, outcome: Outcome): boolean {
  return outcome instanceof AdFailure && (outcome.errorCode !== ErrorCode.noAd || (wrapper?.fallsBackOnNoAd ?? true));
}

/** VMAP has numbers of its own for a VAST document that cannot be had or read. */
function vmapCodeOf({ errorCode, cause }: AdFailure): number {
  if (errorCode < ErrorCode.wrapperUnavailable) return ErrorCode.breakUnreadable;
  const isLate = cause instanceof PlaybackError && cause.code === 'io-timeout';
  return isLate ? ErrorCode.breakTimeout : ErrorCode.breakUnavailable;
}
