import { PlaybackError, type Format, type MediaMetadata, type Protection, type TrackType } from '@exoweb/common';
import { malformed } from '../io/malformed';
import { chaptersField } from '../tags/chapters';
import { readAudioEntry } from './audio-entry';
import { parseBoxTree, type BoxTree, type Parsed } from './box-tree';
import { findBox, fullBoxReader, listBoxes, readerOf, required, versionOf, type Box } from './boxes';
import { readChapterList } from './chapters';
import { NO_EDIT, readEditList, type Edit } from './edit-list';
import { withinLimit } from './limits';
import { readProtectionSystems, type SampleDescription } from './sample-description';
import { SampleTable } from './sample-table';
import { readSparseEntry } from './sparse-entry';
import { childrenOf, readTags, textOf, type GaplessInfo } from './tags';
import { rescale, ticksToUs, usToTicks } from './ticks';
import { decodeLanguage, orientationOf, readRoles } from './track-header';
import { readVideoEntry } from './video-entry';

/** A track, as the `moov` box declares it. */
export interface Track {
  readonly id: number;
  readonly type: TrackType;
  /** Whether it only goes with audio or video, and so has no say in the duration or in where a seek starts. */
  readonly isSparse: boolean;
  readonly timescale: number;
  /** There is at least one. */
  readonly descriptions: readonly SampleDescription[];
  readonly edit: Edit;
  /** The samples that are not in fragments. */
  readonly table: SampleTable;
}

/** What a track's fragments leave unsaid, from its `trex` box. */
export interface FragmentDefaults {
  /** Counted from one. */
  readonly descriptionNumber: number;
  readonly duration: number;
  readonly size: number;
  readonly flags: number;
}

/** The contents of a `moov` box. */
export interface Movie {
  /** There is at least one. */
  readonly tracks: readonly Track[];
  /** Those that are not sparse. There is at least one. */
  readonly mainTracks: readonly Track[];
  /** A QuickTime chapter track, if it tells more than `metadata` does. */
  readonly chapterTrack: Track | undefined;
  readonly isFragmented: boolean;
  /** By track id, for tracks of every kind. */
  readonly fragmentDefaults: ReadonlyMap<number, FragmentDefaults>;
  /** The duration with all fragments, if it is declared. */
  readonly fragmentedDurationUs: number | undefined;
  readonly metadata: MediaMetadata;
  /** Damage that was worked around, and features that were left out. */
  readonly warnings: readonly PlaybackError[];
}

/** What reading a track needs from the movie around it. */
interface Context {
  readonly tree: BoxTree<Parsed<'moov'>>;
  readonly mvhd: Parsed<'mvhd'>;
  readonly isFragmented: boolean;
  readonly fragmentedDurationUs: number | undefined;
  readonly systems: Protection['systems'];
  readonly gapless: GaplessInfo | undefined;
  readonly warnings: PlaybackError[];
}

const TRACK_ENABLED: number = 1;
const SPARSE_HANDLERS: readonly string[] = ['text', 'sbtl', 'subt', 'clcp', 'meta', 'camm'];

/** Reads the body of a `moov` box. A damaged track is left out with a warning, unless no track is left. */
export function readMovie(body: Uint8Array): Movie {
  const tree = parseBoxTree('moov', body);
  const { traks, mvex } = tree.root;
  const children = tree.childrenOf(tree.root);
  if (findBox(children, 'cmov')) throw new PlaybackError('container-unsupported', 'the movie header is compressed');
  const mvhd = required(tree.root.mvhd, 'mvhd');
  if (mvhd.timescale === 0) throw malformed('the movie has a timescale of zero');
  withinLimit(traks.length, 'tracks');
  const extensions = mvex ? tree.childrenOf(mvex) : [];
  const { metadata, gapless } = readTags(children);
  const context: Context = {
    tree,
    mvhd,
    isFragmented: mvex !== undefined,
    fragmentedDurationUs: readFragmentedDurationUs(findBox(extensions, 'mehd'), mvhd.timescale),
    systems: readProtectionSystems(children),
    gapless,
    warnings: [],
  };
  const { isFragmented, fragmentedDurationUs, warnings } = context;

  const chapterIds = new Set(traks.flatMap((trak) => readChapterIds(findBox(tree.childrenOf(trak), 'tref', 'chap'))));
  let failure: PlaybackError | undefined;
  const all = traks.flatMap((trak, i) => {
    try {
      const track = readTrack(trak, context);
      if (track?.type === 'text' && chapterIds.has(track.id)) withinLimit(track.table.count, 'chapters');
      return track && (isFragmented || track.table.count > 0) ? [track] : [];
    } catch (error) {
      if (!(error instanceof PlaybackError)) throw error;
      warnings.push(new PlaybackError(error.code, `${error.message}, so track ${i + 1} cannot be read`));
      failure ??= warnings.at(-1);
      return [];
    }
  });
  const played = all.filter(({ id }) => !chapterIds.has(id));
  const hasMain = played.some(({ isSparse }) => !isSparse);
  const tracks = hasMain ? played : played.map((track) => ({ ...track, isSparse: false }));
  if (tracks.length === 0 || (failure && !hasMain)) {
    throw (
      failure ?? warnings[0] ?? new PlaybackError('container-unsupported', 'the MP4 file has no audio, video or text')
    );
  }
  const fragmentDefaults = new Map(extensions.filter(({ type }) => type === 'trex').map(readFragmentDefaults));
  // Nero's list costs no request, but holds 255 chapters at most.
  const chapters = readChapterList(findBox(children, 'udta', 'chpl'));
  return {
    tracks,
    mainTracks: tracks.filter(({ isSparse }) => !isSparse),
    chapterTrack: all.find(
      ({ id, type, table }) => chapterIds.has(id) && type === 'text' && table.count > chapters.length,
    ),
    isFragmented,
    fragmentDefaults,
    fragmentedDurationUs,
    metadata: { ...metadata, ...chaptersField(chapters) },
    warnings,
  };
}

function readTrack(trak: Parsed<'trak'>, context: Context): Track | undefined {
  const { tree, systems } = context;
  const mdia = required(trak.mdia, 'mdia');
  const mediaBoxes = tree.childrenOf(mdia);
  const handler = fullBoxReader(required(findBox(mediaBoxes, 'hdlr'), 'hdlr'));
  const isQuickTime = handler.fourCc() === 'mhlr';
  const kind = handler.fourCc();
  const isSparse = SPARSE_HANDLERS.includes(kind);
  if (!isSparse && kind !== 'vide' && kind !== 'soun') return undefined;
  const { track_id: id, flags, matrix } = required(trak.tkhd, 'tkhd');
  const { timescale, language: languageCode = 0 } = required(mdia.mdhd, 'mdhd');
  if (timescale === 0) throw malformed('the timescale is zero');

  const tableBoxes = tree.childrenOf(required(required(mdia.minf, 'minf').stbl, 'stbl'));
  const stsd = required(findBox(tableBoxes, 'stsd'), 'stsd');
  const entries = readEntries(stsd).map((entry) => {
    if (isSparse) return readSparseEntry(entry);
    if (kind === 'vide') return readVideoEntry(entry, systems);
    return readAudioEntry(entry, { stsdVersion: versionOf(stsd), timescale }, systems);
  });
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  const { type } = entries[0]!.format;
  if (entries.some(({ format }) => format.type !== type)) throw malformed('the samples are of several kinds');
  const table = new SampleTable(tableBoxes, entries);
  if (!table.isConsistent) {
    context.warnings.push(malformed(`the tables of track ${id} disagree, so its last samples are left out`));
  }

  const trackBoxes = tree.childrenOf(trak);
  const language = textOf(findBox(mediaBoxes, 'elng'), 4) ?? decodeLanguage(languageCode, isQuickTime);
  const userData = childrenOf(findBox(trackBoxes, 'udta'));
  const label = textOf(findBox(userData, 'name')) ?? textOf(findBox(userData, 'titl'), 6);
  const shared: Partial<Format> = {
    id: String(id),
    isDefault: (flags & TRACK_ENABLED) !== 0,
    ...(language && { language }),
    ...(label && { label }),
    ...readRoles(userData),
    ...(type === 'video' && orientationOf(matrix, context.mvhd.matrix)),
    ...(!isSparse && measureRates(table, type, timescale)),
  };
  const descriptions = entries.map((entry) => ({ ...entry, format: { ...entry.format, ...shared } }));
  const track = { id, type, isSparse, timescale, descriptions, table };
  const edit = readEdit(findBox(trackBoxes, 'edts', 'elst'), track, context);
  if (!context.isFragmented) table.endAtTime(edit.end);
  return { ...track, edit };
}

function readEntries(stsd: Box): Box[] {
  const reader = fullBoxReader(stsd);
  const count = withinLimit(reader.uint32(), 'sample descriptions in a track');
  const entries = listBoxes(reader.bytes(), 'stop').slice(0, count);
  if (entries.length === 0) throw malformed('the stsd box has no sample description');
  return entries;
}

function measureRates(table: SampleTable, type: Track['type'], timescale: number): Partial<Format> {
  if (table.endDecodeTime <= 0) return {};
  const bitrate = Math.round((8 * table.totalBytes() * timescale) / table.endDecodeTime);
  // Writers guess the last sample's duration, so it is left out.
  const span = table.at(table.count - 1).decodeTime;
  return { bitrate, ...(type === 'video' && span > 0 && { frameRate: ((table.count - 1) * timescale) / span }) };
}

function readEdit(elst: Box | undefined, track: Omit<Track, 'edit'>, context: Context): Edit {
  const { id, timescale, table } = track;
  const warn = (problem: string): void =>
    void context.warnings.push(malformed(`the edit list of track ${id} ${problem}`));
  const list = elst && readEditList(elst, { movie: context.mvhd.timescale, track: timescale });
  let edit = list?.edit ?? NO_EDIT;
  if (list && !list.isExact)
    warn('cuts, repeats or changes speed, which is not supported: the media plays straight on');
  if (context.isFragmented) {
    // A list that was written before the fragments cannot know their end. One that agrees with mehd did.
    const endUs = ticksToUs(edit.delay + edit.end - edit.start, timescale);
    if (!(endUs >= (context.fragmentedDurationUs ?? Infinity) - 1_000_000)) edit = { ...edit, end: Infinity };
  } else if (list && table.count > 0 && (edit.start >= table.endTime() || edit.end <= table.at(0).time)) {
    warn('selects none of its media, and is ignored');
    edit = NO_EDIT;
  } else if (track.type === 'audio' && Math.abs(edit.end - table.endTime()) < timescale / context.mvhd.timescale) {
    // The edit means the end of the sound, but is rounded to the movie's timescale, often to milliseconds.
    edit = { ...edit, end: table.endTime() };
  }
  return track.type === 'audio' && edit.start === 0 ? skipEncoderDelay(edit, track, context.gapless) : edit;
}

// An edit that starts later than zero has counted the encoder's delay already.
function skipEncoderDelay(edit: Edit, track: Omit<Track, 'edit'>, gapless: GaplessInfo | undefined): Edit {
  const { timescale, descriptions, table } = track;
  const { preSkipUs, format } = descriptions[0]!;
  if (preSkipUs !== undefined) {
    const start = usToTicks(preSkipUs, timescale);
    return { ...edit, start, end: edit.end + start };
  }
  if (!gapless || !format.sampleRate || !format.codec.startsWith('mp4a.')) return edit;
  const start = rescale(gapless.delayFrames, format.sampleRate, timescale);
  const end = rescale(gapless.delayFrames + gapless.frameCount, format.sampleRate, timescale);
  // Tools copy the tag when they encode a file again, and then it describes other packets.
  const paddingUs = ticksToUs(table.endDecodeTime - end, timescale);
  return gapless.frameCount > 0 && paddingUs >= 0 && paddingUs < 500_000 ? { ...edit, start, end } : edit;
}

function readChapterIds(chap: Box | undefined): number[] {
  if (!chap) return [];
  const reader = readerOf(chap);
  return Array.from({ length: withinLimit(chap.body.length >> 2, 'tracks') }, () => reader.uint32());
}

function readFragmentedDurationUs(mehd: Box | undefined, timescale: number): number | undefined {
  if (!mehd) return undefined;
  const duration = versionOf(mehd) === 1 ? fullBoxReader(mehd).uint64() : fullBoxReader(mehd).uint32();
  const durationUs = ticksToUs(duration, timescale);
  // All ones stands for an unknown duration.
  return duration > 0 && duration !== 0xffff_ffff && Number.isSafeInteger(durationUs) ? durationUs : undefined;
}

function readFragmentDefaults(trex: Box): [trackId: number, defaults: FragmentDefaults] {
  const reader = fullBoxReader(trex);
  return [
    reader.uint32(),
    { descriptionNumber: reader.uint32(), duration: reader.uint32(), size: reader.uint32(), flags: reader.uint32() },
  ];
}
