import type { Protection } from '@exoweb/common';
import { parseBoxTree, type Parsed } from './box-tree';
import { findBox, fullBoxReader, HEADER_BYTES, LARGE_HEADER_BYTES, required, versionOf, type Box } from './boxes';
import { EncryptionTable, type IvBlock, type KeyInfo } from './encryption';
import { withinLimit } from './limits';
import type { FragmentDefaults, Movie, Track } from './movie';
import { readProtectionSystems } from './sample-description';
import { FRAMES_PER_PCM_PACKET, type SampleInfo, type SampleList } from './sample-list';
import type { TopLevelBox } from './top-level-boxes';

/** The decode time at which each track goes on. */
export type DecodeTimes = ReadonlyMap<Track, number>;

/** The samples that one box lists: a `moof`, or the `moov`. */
export interface Fragment {
  /** The offset of the box, or of the first of its `events`. */
  readonly position: number;
  /** Only tracks that have samples here. */
  readonly lists: ReadonlyMap<Track, SampleList>;
  /** The `emsg` boxes in front of it. */
  readonly events?: readonly TopLevelBox[];
  /** What its `pssh` boxes say. */
  readonly systems?: Protection['systems'];
  /** The encryption data that lies outside the box. */
  readonly blocks?: readonly IvBlock[];
}

/** The contents of a `moof` box. */
export interface MovieFragment extends Fragment {
  readonly moofPosition: number;
  /** Whether the offset that it states for itself is out of date, and was corrected. */
  readonly isMoved: boolean;
  /** Whether it states its own decode times, and so can be read without the fragments before it. */
  readonly hasOwnTimes: boolean;
  readonly endTimes: DecodeTimes;
  /** How many samples the lists are made from. */
  readonly sampleCount: number;
}

/** A `trun` box, with all that it leaves to other boxes. */
interface Run {
  readonly trun: Parsed<'trun'>;
  readonly defaults: FragmentDefaults;
  readonly position: number;
  readonly decodeTime: number;
  readonly encryption: EncryptionTable | undefined;
  /** The number of its first sample in its `traf` box. */
  readonly firstSample: number;
}

/** What a `moof` box is read with. */
export interface FragmentContext {
  readonly movie: Movie;
  /** Serves tracks that do not state their decode time. */
  readonly startTimes: DecodeTimes;
  /** The `emsg` boxes since the last fragment. */
  readonly events?: readonly TopLevelBox[];
  /** Turns a stated decode time into a number, which cannot hold every such time exactly. */
  readonly toTicks?: (time: bigint, track: Track) => number;
}

const TFHD = {
  baseDataOffset: 0x1,
  descriptionNumber: 0x2,
  duration: 0x8,
  size: 0x10,
  flags: 0x20,
  durationIsEmpty: 0x1_0000,
  baseIsMoof: 0x2_0000,
} as const;
const TRUN = { dataOffset: 0x1, firstSampleFlags: 0x4, perSampleFields: 0xf00 } as const;
const SAMPLE_IS_NOT_SYNC: number = 0x1_0000;
const SAMPLE_DEPENDS_ON_OTHERS: number = 1;
const NO_DEFAULTS: FragmentDefaults = { descriptionNumber: 1, duration: 0, size: 0, flags: 0 };

/** Reads a `moof` box. It keeps no state, so it suits the segments of a stream as well as a file. */
export function readFragment(moof: TopLevelBox, context: FragmentContext): MovieFragment {
  const { movie, startTimes, events = [], toTicks = Number } = context;
  const { position } = moof;
  const tree = parseBoxTree('moof', moof.body);
  const { trafs } = tree.root;
  // Smooth Streaming numbers its tracks as it likes. With one on each side there is no doubt.
  const hasOneTrack = trafs.length === 1 && movie.fragmentDefaults.size <= 1 && movie.tracks.length === 1;
  const isMoved = wasMoved(moof, trafs);
  const blocks: IvBlock[] = [];
  const endTimes = new Map(startTimes);
  const runsByTrack = new Map<Track, Run[]>();
  let hasOwnTimes = true;
  let sampleCount = 0;
  // Tracks that are not played still count here, as each one's data may follow the last one's.
  let dataEnd = position;
  for (const traf of trafs) {
    const tfhd = required(traf.tfhd, 'tfhd');
    const track = movie.tracks.find(({ id }) => hasOneTrack || id === tfhd.track_id);
    const defaults = defaultsOf(tfhd, movie.fragmentDefaults.get(track?.id ?? tfhd.track_id) ?? NO_DEFAULTS);
    if (tfhd.flags & TFHD.baseDataOffset) dataEnd = isMoved ? position : tfhd.base_data_offset;
    else if (tfhd.flags & TFHD.baseIsMoof) dataEnd = position;
    const base = dataEnd;
    const boxes = tree.childrenOf(traf);
    const tfdt = findBox(boxes, 'tfdt') ?? findBox(boxes, 'tfxd');
    if (track && !tfdt && !runsByTrack.has(track)) hasOwnTimes = false;
    let decodeTime = (track && (tfdt ? toTicks(readDecodeTime(tfdt), track) : endTimes.get(track))) ?? 0;
    const key = track?.descriptions[track.descriptions.length > 1 ? defaults.descriptionNumber - 1 : 0]?.key;
    const runLengths = (): number[] => traf.truns.map(({ sample_count }) => sample_count);
    const encryption =
      key && new EncryptionTable(boxes, { keyAt: (): KeyInfo => key, trackKeys: track.table.keys, base, runLengths });
    for (const block of encryption?.blocks ?? []) {
      const offset = block.position - position;
      if (offset >= 0 && offset + block.size <= moof.bytes.length)
        block.bytes ??= moof.bytes.subarray(offset, offset + block.size);
      if (!block.bytes) blocks.push(block);
    }
    let firstSample = 0;
    if (tfhd.flags & TFHD.durationIsEmpty) decodeTime += defaults.duration;
    for (const trun of traf.truns) {
      const run = {
        trun,
        defaults,
        decodeTime,
        encryption,
        firstSample,
        position: trun.flags & TRUN.dataOffset ? base + trun.data_offset : dataEnd,
      };
      firstSample += trun.sample_count;
      const size = sumOf(trun.sample_size, trun.sample_count, defaults.size);
      dataEnd = run.position + size;
      decodeTime += sumOf(trun.sample_duration, trun.sample_count, defaults.duration);
      if (!track || size === 0) continue;
      sampleCount = withinLimit(sampleCount + trun.sample_count, 'samples in a fragment');
      if (!runsByTrack.has(track)) runsByTrack.set(track, []);
      runsByTrack.get(track)!.push(run);
    }
    if (track) endTimes.set(track, decodeTime);
  }
  const lists = new Map(
    [...runsByTrack].map(([track, runs]) => [track, new RunList(track, runs, endTimes.get(track)!)]),
  );
  return {
    position: events[0]?.position ?? position,
    moofPosition: position,
    isMoved,
    lists,
    events,
    systems: readProtectionSystems(tree.childrenOf(tree.root)),
    blocks,
    hasOwnTimes,
    endTimes,
    sampleCount,
  };
}

// Writers give the moof box's own offset as the base, and tools that add or remove a box in front of it leave that as it
// was. It shows in data offsets that fit an mdat box just after the moof, from a base that is somewhere else.
function wasMoved({ position, end }: TopLevelBox, trafs: readonly Parsed<'traf'>[]): boolean {
  const based = trafs.filter(({ tfhd }) => required(tfhd, 'tfhd').flags & TFHD.baseDataOffset);
  const base = based[0]?.tfhd.base_data_offset ?? position;
  if (base === position || based.some(({ tfhd }) => tfhd.base_data_offset !== base)) return false;
  let first = Infinity;
  for (const {
    truns: [trun],
  } of based)
    if (trun) first = Math.min(first, trun.flags & TRUN.dataOffset ? trun.data_offset : 0);
  const gap = position + first - end;
  // A base of zero makes the offsets absolute, and those may well point back.
  return gap === HEADER_BYTES || gap === LARGE_HEADER_BYTES || (gap > HEADER_BYTES && base > 0 && base + first < end);
}

// The long form is taken as signed, since writers put an encoder's delay in front of zero.
function readDecodeTime(box: Box): bigint {
  const reader = fullBoxReader(box);
  const high = versionOf(box) === 1 ? BigInt(reader.int32()) << 32n : 0n;
  return high + BigInt(reader.uint32());
}

function defaultsOf(tfhd: Parsed<'tfhd'>, trex: FragmentDefaults): FragmentDefaults {
  const { flags } = tfhd;
  return {
    descriptionNumber: flags & TFHD.descriptionNumber ? tfhd.default_sample_description_index : trex.descriptionNumber,
    duration: flags & TFHD.duration ? tfhd.default_sample_duration : trex.duration,
    size: flags & TFHD.size ? tfhd.default_sample_size : trex.size,
    flags: flags & TFHD.flags ? tfhd.default_sample_flags : trex.flags,
  };
}

function sumOf(values: readonly number[], count: number, defaultValue: number): number {
  return values.length > 0 ? values.reduce((sum, value) => sum + value, 0) : count * defaultValue;
}

/** One track's samples in a fragment. They are worked out as they are read, since a few bytes can declare millions. */
class RunList implements SampleList {
  readonly endDecodeTime: number;
  readonly #track: Track;
  readonly #runs: readonly Run[];

  constructor(track: Track, runs: readonly Run[], endDecodeTime: number) {
    this.#track = track;
    this.#runs = runs;
    this.endDecodeTime = endDecodeTime;
  }

  *from(skipCount: number): Generator<SampleInfo, void> {
    const { format, bytesPerFrame } = this.#track.descriptions[0]!;
    // Writers are careless with audio's flags, and only xHE-AAC has packets that decoding cannot start from.
    const isAlwaysSync = format.type !== 'video' && format.codec !== 'mp4a.40.42';
    for (const { trun, defaults, encryption, firstSample, ...start } of this.#runs) {
      const hasFrames = bytesPerFrame && defaults.duration === 1 && !(trun.flags & TRUN.perSampleFields);
      let { position, decodeTime } = start;
      for (let i = 0, count: number; i < trun.sample_count; i += count) {
        count = hasFrames ? Math.min(FRAMES_PER_PCM_PACKET, trun.sample_count - i) : 1;
        const size = count * (trun.sample_size[i] ?? defaults.size);
        const duration = count * (trun.sample_duration[i] ?? defaults.duration);
        const hasFirstFlags = i === 0 && trun.flags & TRUN.firstSampleFlags;
        const flags = hasFirstFlags ? trun.first_sample_flags : (trun.sample_flags[i] ?? defaults.flags);
        const isSync =
          isAlwaysSync || (!(flags & SAMPLE_IS_NOT_SYNC) && ((flags >> 24) & 3) !== SAMPLE_DEPENDS_ON_OTHERS);
        // Offsets are taken as signed in version 0 too, where writers also put negative ones.
        const time = decodeTime + ((trun.sample_composition_time_offset[i] ?? 0) | 0);
        const descriptionIndex = defaults.descriptionNumber - 1;
        if (skipCount-- <= 0) {
          const index = firstSample + i;
          yield { position, size, decodeTime, time, duration, isSync, descriptionIndex, encryption, index };
        }
        position += size;
        decodeTime += duration;
      }
    }
  }

  findSync(isEarlyEnough: (time: number) => boolean): { index: number; time: number } | undefined {
    let found: { index: number; time: number } | undefined;
    let index = 0;
    for (const { isSync, time } of this.from(0)) {
      if (isSync && found && !isEarlyEnough(time)) break;
      if (isSync) found = { index, time };
      index++;
    }
    return found;
  }
}
