import type { Format } from '@exoweb/common';
import type { Rendition } from '../playlist/multivariant-playlist';
import type { Candidate } from './choose-variants';
import { UNKNOWN_CODEC } from './codecs';
import { describeRendition, getAudioCodec, toCaptionFormat, toVideoFormat } from './formats';
import type { Rung } from './ladder';
import type { HlsStream } from './presentation';
import type { RenditionGroups } from './rendition-groups';
import type { Router } from './router';

/** Makes one stream of the variants, with an encoding for each media playlist. */
export function createMainStream(
  type: 'video' | 'audio',
  allRungs: readonly Rung[],
  groups: RenditionGroups,
  router: Router,
): HlsStream {
  const rungs = mergeDuplicates(allRungs);
  const variants = rungs.map(({ variant }) => variant);
  const playable = variants.find((each) => (type === 'video' ? each.isVideoPlayable : each.playableAudio.length > 0));

  const encodings = variants.map((variant): Format => {
    const muxed = groups.muxedIn(variant, type);
    const rendition = muxed.find(({ uri }) => uri === variant.uri) ?? muxed[0];
    // A codec that cannot be played may be misspelt, and the media replaces only one of another family.
    const stated = type === 'video' ? (variant.video ?? playable?.video) : getAudioCodec(variant, rendition);
    const codec = playable && stated ? stated : UNKNOWN_CODEC;
    const bitrate = variant.bandwidth ?? variant.averageBandwidth;
    const format = type === 'video' ? toVideoFormat(variant, codec) : { type, codec, bitrate };
    return { ...describeRendition(rendition), ...format, id: String(variant.index) };
  });

  const isAudioReplaced = (variant: Candidate): boolean =>
    groups.of(variant, 'audio').length > 0 && groups.muxedIn(variant, 'audio').length === 0;
  const all = allRungs.map(({ variant }) => variant);
  const withSound = all.filter((variant) => !isAudioReplaced(variant));
  const muxedFormats: Format[] = [];
  if (type === 'video') {
    const labelled = withSound.find((variant) => groups.of(variant, 'audio').length > 0);
    const carrier = labelled ?? withSound.find(({ audio }) => audio.length > 0);
    for (const rendition of labelled ? groups.muxedIn(labelled, 'audio') : carrier ? [undefined] : []) {
      muxedFormats.push({ ...describeRendition(rendition), type: 'audio', codec: getAudioCodec(carrier, rendition) });
    }
    const captions = new Map<string | undefined, Rendition>();
    for (const rendition of [...new Set(all.map((variant) => groups.of(variant, 'closed-captions')))].flat()) {
      if (!captions.has(rendition.instreamId)) captions.set(rendition.instreamId, rendition);
    }
    muxedFormats.push(...[...captions.values()].map(toCaptionFormat));
  }
  return {
    id: 'main',
    role: 'main',
    encodings,
    locations: rungs.map(({ copies }) => router.locate('variant', copies)),
    muxedFormats,
    ignoredTypes: type === 'video' && withSound.length === 0 ? ['audio'] : [],
    needsProbe: !playable || (type === 'video' && variants.some(({ video }) => video === undefined)),
  };
}

/** A variant is listed once for each audio group. The lowest of its bandwidths is the nearest to its own. */
function mergeDuplicates(rungs: readonly Rung[]): Rung[] {
  const byUri = new Map<string, Rung>();
  for (const rung of rungs) {
    const { uri, bandwidth = Infinity } = rung.variant;
    const kept = byUri.get(uri);
    if (!kept || bandwidth < (kept.variant.bandwidth ?? Infinity)) byUri.set(uri, rung);
  }
  return [...byUri.values()];
}
