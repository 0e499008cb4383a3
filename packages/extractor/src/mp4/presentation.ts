import type { ExtractorOutput } from '../extractor';
import type { Fragment } from './fragment';
import type { Movie, Track } from './movie';
import { ticksToUs } from './ticks';
import { TrackTiming } from './track-timing';
import { TrackWriter } from './track-writer';

/** Fragments that start later than this were cut from a longer stream. An earlier start is only reordering delay. */
const MAX_START_US: number = 1_000_000;

/** A movie's tracks laid out in one period. Making it declares them. */
export class Presentation {
  readonly movie: Movie;
  /** The track whose keyframes are the seek points: the first video track, or else the first track. */
  readonly leadTrack: Track;
  /** The longest pre-roll of any track. */
  readonly preRollUs: number;
  /** The time in the media that becomes zero. */
  readonly originUs: number;
  readonly #writers: ReadonlyMap<Track, TrackWriter>;

  /** `first` is the first fragment that has samples, if there is one. */
  constructor(output: ExtractorOutput, movie: Movie, first: Fragment | undefined) {
    const { tracks, mainTracks, isFragmented } = movie;
    this.movie = movie;
    this.leadTrack = tracks.find(({ type }) => type === 'video') ?? mainTracks[0]!;
    this.preRollUs = Math.max(...tracks.map(preRollUsOf));
    const originUs = (this.originUs = isFragmented && first ? originUsOf(first) : 0);
    const durationUs = isFragmented ? movie.fragmentedDurationUs : tableDurationUs(movie);
    this.#writers = new Map(
      tracks.map((track) => {
        const timing = new TrackTiming(track, {
          originUs,
          durationUs,
          end: isFragmented ? track.edit.end : trimOf(track),
        });
        return [track, new TrackWriter(output, track, timing, first?.lists.get(track))];
      }),
    );
    output.endTracks();
  }

  writerOf(track: Track): TrackWriter {
    return this.#writers.get(track)!;
  }

  /** The time in the period of one of a track's media times. */
  toUs(track: Track, time: number): number {
    return this.writerOf(track).timing.toUs(time);
  }

  /** When the last of a fragment's samples ends, but for sparse ones. */
  endUsOf({ lists }: Fragment): number {
    let endUs = 0;
    for (const [track, list] of lists) {
      if (track.isSparse) continue;
      let end = 0;
      for (const { time, duration } of list.from(0)) end = Math.max(end, time + duration);
      endUs = Math.max(endUs, this.toUs(track, Math.min(end, track.edit.end)));
    }
    return endUs;
  }

  /** Makes the test that a sync sample's media time passes if decoding from it gives `track` in full from `timeUs`. */
  startsBy(track: Track, timeUs: number): (time: number) => boolean {
    const latestUs = timeUs - preRollUsOf(track);
    return (time) => this.toUs(track, time) <= latestUs;
  }
}

/** When the last of the samples in the `moov` box ends. */
export function tableDurationUs({ mainTracks }: Movie): number {
  const endsUs = mainTracks
    .filter(({ table }) => table.count > 0)
    .map(({ table, edit, timescale }) =>
      ticksToUs(Math.min(edit.end, table.endTime()) - edit.start + edit.delay, timescale),
    );
  return Math.max(0, ...endsUs);
}

function preRollUsOf({ descriptions }: Track): number {
  return Math.max(...descriptions.map(({ preRollUs = 0 }) => preRollUs));
}

// An edit's length is rounded to the movie's timescale, so a shortened last packet may tell the end of audio better.
function trimOf({ type, edit, table }: Track): number {
  if (type !== 'audio' || table.count === 0) return edit.end;
  const { time, duration } = table.at(table.count - 1);
  const isLastOfMedia = duration > 0 && time + duration >= table.endDecodeTime;
  return isLastOfMedia ? Math.min(edit.end, time + duration) : edit.end;
}

function originUsOf({ lists }: Fragment): number {
  const main = [...lists].filter(([{ isSparse }]) => !isSparse);
  const startsUs = (main.length > 0 ? main : [...lists]).map(([{ edit, timescale }, list]) =>
    ticksToUs((list.from(0).next().value?.time ?? 0) - edit.start, timescale),
  );
  const startUs = Math.min(...startsUs);
  return startUs > MAX_START_US ? startUs : 0;
}
