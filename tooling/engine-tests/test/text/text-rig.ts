import type { Format, MediaItem, PlaybackError } from '@exoweb/common';
import { DefaultMediaSourceFactory, TextRenderer } from '@exoweb/exoplayer';
import type { ContainerFormat, SubtitleFormat, TrackOutput } from '@exoweb/extractor';
import { CapturingRenderer, FakeClock, FakeDataSource, testPlayer } from '@exoweb/test-utils';
import type { FakeDataSourceOptions } from '@exoweb/test-utils';
import { beforeAll, vi } from 'vitest';
import { toyFile, toyFormat, type ToyOptions } from '../progressive/toy-container';

/** Start and end in seconds, and text. Without an end it replaces the last such line. `+` adds to the last text. */
export type Line = readonly [start: number, end: number | null, text: string];

export const encode = (text: string) => new TextEncoder().encode(text);
export const linesFile = (...lines: Line[]) => encode(JSON.stringify(lines));

/** Subtitles whose samples are JSON lines, timed from the start of the period. */
export function linesFormat(stats = { loadCount: 0, parseCount: 0 }): SubtitleFormat {
  return {
    name: 'Lines',
    codecs: ['lines'],
    extensions: ['lines'],
    sniff: (text) => text.startsWith('['),
    async load() {
      stats.loadCount++;
      return () => {
        let last = '';
        return {
          parse({ data }) {
            stats.parseCount++;
            return (JSON.parse(new TextDecoder().decode(data)) as Line[]).map(([start, end, text]) => {
              last = text.startsWith('+') ? last + text.slice(1) : text;
              const endUs = end === null ? undefined : Math.round(end * 1e6);
              return { startUs: Math.round(start * 1e6), endUs, cues: last ? [{ text: last }] : [] };
            });
          },
        };
      };
    },
  };
}

export interface EmbeddedTrack {
  readonly format?: Partial<Format>;
  /** Each is a sample. */
  readonly lines: readonly Line[];
  /** Whether the track is declared only with its first sample. */
  readonly isLate?: boolean;
}

/** The toy container with more tracks. Like a real extractor, it gives the lines that span a seek's target. */
function withTracks(tracks: readonly EmbeddedTrack[]): ContainerFormat {
  return {
    ...toyFormat,
    async load() {
      const createToy = await toyFormat.load();
      return (output, input) => {
        const outputs = new Map<EmbeddedTrack, TrackOutput>();
        const open = (track: EmbeddedTrack) =>
          outputs.get(track) ??
          outputs.set(track, output.addTrack({ type: 'text', codec: 'lines', ...track.format })).get(track)!;
        const given = new Set<Line>();
        let fromSeconds = 0;
        const giveUpTo = (seconds: number) => {
          for (const track of tracks) {
            for (const line of track.lines) {
              const [start, end] = line;
              if (start > seconds || (end ?? start) < fromSeconds || given.has(line)) continue;
              given.add(line);
              const durationUs = end === null ? undefined : (end - start) * 1e6;
              open(track).sample({ timeUs: start * 1e6, durationUs, isKeyframe: true, data: linesFile(line) });
            }
          }
        };
        const toy = createToy(
          {
            ...output,
            addTrack(format) {
              const track = output.addTrack(format);
              return { ...track, sample: (sample) => (track.sample(sample), giveUpTo(sample.timeUs / 1e6)) };
            },
            endTracks() {
              tracks.filter(({ isLate }) => !isLate).forEach(open);
              output.endTracks();
              output.metadata({ chapters: CHAPTERS });
            },
          },
          input,
        );
        return {
          push: (bytes) => toy.push(bytes),
          end: () => toy.end(),
          seek(position, timeUs) {
            given.clear();
            fromSeconds = timeUs / 1e6;
            toy.seek(position, timeUs);
          },
        };
      };
    },
  };
}

const CHAPTERS = [
  { title: 'one', startMs: 0, endMs: 1000 },
  { title: 'two', startMs: 1000, endMs: 3000 },
  { title: 'three', startMs: 3000, endMs: 5000 },
  { title: 'four', startMs: 5000 },
];

export const FILM = 'https://media.test/film.toy';

export interface TextRigOptions {
  readonly film?: ToyOptions;
  readonly embedded?: readonly EmbeddedTrack[];
  readonly files?: Readonly<Record<string, Uint8Array>>;
  readonly subtitleFormats?: readonly SubtitleFormat[];
  readonly network?: Partial<FakeDataSourceOptions>;
}

/** A player of a toy film, with a log of the cues that it reports: the position in ms, and then their texts. */
export function textRig(items: readonly Partial<MediaItem>[], options: TextRigOptions = {}) {
  const clock = new FakeClock();
  const stats = { loadCount: 0, parseCount: 0 };
  const { film, embedded = [], files, subtitleFormats = [linesFormat(stats)] } = options;
  const resources = { [FILM]: toyFile({ seconds: 6, frameBytes: 300, ...film }), ...files };
  const network = new FakeDataSource({ clock, resources, delayMs: 10, ...options.network });
  const parts = { containerFormats: [withTracks(embedded)], subtitleFormats, dataSource: network };
  const factory = new DefaultMediaSourceFactory(parts);
  const [video, audio] = [new CapturingRenderer('video'), new CapturingRenderer('audio')];
  const rig = testPlayer(
    items.map((item) => ({ uri: FILM, ...item })),
    {
      clock,
      renderers: [video, audio, new TextRenderer({ subtitleFormats })],
      configure: (builder) => builder.setMediaSourceFactory(factory),
    },
  );
  const { player } = rig;
  const shown = () => player.currentCues.map(({ text }) => text);
  const log: (number | string)[][] = [];
  const warnings: PlaybackError[] = [];
  const states: string[] = [];
  player.on('cues', () => log.push([Math.round(player.currentPositionMs), ...shown()]));
  player.on('warning', (warning) => warnings.push(warning));
  player.on('playbackState', (state) => states.push(state));

  /** Lets a paused player do what it has to, and gives the texts that it shows then. */
  async function settle() {
    await rig.runUntil({ state: 'ready' });
    await clock.advance(100);
    return shown();
  }
  const seek = (positionMs: number) => (player.seekTo(positionMs), settle());
  const requestsFor = (uri: string) => network.requests.filter(({ spec }) => spec.uri === uri);
  return {
    ...rig,
    video,
    audio,
    network,
    factory,
    parts,
    stats,
    log,
    warnings,
    states,
    shown,
    settle,
    seek,
    requestsFor,
  };
}

/** An item with one default subtitle file, and a rig that plays it. */
export function fileRig(lines: readonly Line[], item: Partial<MediaItem> = {}, options: TextRigOptions = {}) {
  const files = { 'test:a.lines': encode(JSON.stringify(lines)) };
  return textRig([{ subtitles: [{ uri: 'test:a.lines', isDefault: true }], ...item }], { files, ...options });
}

// Importing takes real time, which a FakeClock does not wait for, so the code that is fetched on demand is fetched now.
beforeAll(async () => {
  const { player, settle } = fileRig([[0, 1, 'a']]);
  player.prepare();
  await settle();
  await vi.dynamicImportSettled();
  player.release();
});
