import type { Format } from '@exoweb/common';
import type { ChunkSource, ChunkStream } from '@exoweb/exoplayer/streaming';
import type { AdaptationSet } from '../mpd/model';
import type { PeriodFeed } from '../period-feed';
import { UNKNOWN_CODEC } from './codecs';
import { DashChunkSource, type StreamServices } from './dash-chunk-source';
import { toFormat, toMuxedFormats } from './formats';

/** Makes a stream of each adaptation set of a period, or of each group of sets that playback may switch between. */
export function createStreams(feed: PeriodFeed, services: StreamServices): ChunkStream[] {
  const sets = feed.period.adaptationSets
    .filter(({ type, trickModeFor }) => type !== 'unknown' && !trickModeFor)
    .sort((a, b) => b.selectionPriority - a.selectionPriority);
  const counts = new Map<string, number>();
  return groupSwitchable(sets).map((group): ChunkStream => {
    const members = group.flatMap((set) => set.representations.map((representation) => ({ set, representation })));
    const encodings = members.map(toFormat);
    const muxedFormats = toMuxedFormats(members);
    const name = nameOf(encodings[0]!);
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return {
      id: count === 1 ? name : `${name}#${count}`,
      encodings,
      muxedFormats,
      needsProbe: [...encodings, ...muxedFormats].some(({ codec }) => codec === UNKNOWN_CODEC),
      skipsEmptyEdges: true,
      createSource: (onUpdate): ChunkSource => new DashChunkSource(feed, members, services, onUpdate),
    };
  });
}

/** Periods number their sets as they like, so a choice of track carries over by what the track is. */
function nameOf({ type, language, roles = [] }: Format): string {
  const traits = [language ?? [], roles.filter((role) => role !== 'main').sort()].flat();
  return [type, ...traits.map((trait) => trait.replace(/[^\w-]/g, '_'))].join(':');
}

/** A link in either direction joins two sets of one type and language. */
function groupSwitchable(sets: readonly AdaptationSet[]): AdaptationSet[][] {
  const keyOf = ({ type, language }: AdaptationSet, id: string | undefined): string => `${type} ${language} ${id}`;
  const byId = new Map(sets.map((set) => [keyOf(set, set.id), set]));
  const links = new Map(sets.map((set): [AdaptationSet, AdaptationSet[]] => [set, []]));
  for (const set of sets) {
    for (const other of set.switchableTo.flatMap((id) => byId.get(keyOf(set, id)) ?? [])) {
      links.get(set)!.push(other);
      links.get(other)!.push(set);
    }
  }
  const placed = new Set<AdaptationSet>();
  return sets.flatMap((first) => {
    if (placed.has(first)) return [];
    const group = new Set([first]);
    for (const set of group) {
      placed.add(set);
      for (const other of links.get(set)!) group.add(other);
    }
    return [[...group]];
  });
}
