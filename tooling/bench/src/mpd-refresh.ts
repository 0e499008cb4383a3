// What it costs to refresh a live MPD with a day of 2 s segments, from its bytes to a segment at each end of every
// representation, and how that grows from a tenth of a day. The sound's durations alternate, so each has its own <S>.
import { parseMpd } from '../../../packages/source-dash/src/mpd/parse-mpd';
import { median, tenths } from './statistics';

const DAY_SEGMENTS: number = 43_200;
const TARGET_MS: number = 50;
/** Ten times, and a fifth for noise. */
const MAX_GROWTH: number = 12;
const ROUNDS: number = 21;
const START_S: number = 1_700_000_000;

function adaptationSet(mimeType: string, timescale: number, entries: readonly string[], count: number): string {
  const representations = Array.from(
    { length: count },
    (_, i) => `<Representation id="${i}" bandwidth="${i + 1}000"/>`,
  );
  return `<AdaptationSet mimeType="${mimeType}">
    <SegmentTemplate timescale="${timescale}" initialization="$RepresentationID$.mp4" media="$RepresentationID$/$Time$.m4s">
      <SegmentTimeline>\n        ${entries.join('\n        ')}\n      </SegmentTimeline>
    </SegmentTemplate>${representations.join('')}
  </AdaptationSet>`;
}

function manifestOf(segments: number): Uint8Array {
  const sound = Array.from(
    { length: segments },
    (_, i) => `<S ${i === 0 ? `t="${START_S * 48_000}" ` : ''}d="${i % 2 === 0 ? 96_256 : 95_744}"/>`,
  );
  return new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>
    <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="dynamic" availabilityStartTime="1970-01-01T00:00:00Z"
      minimumUpdatePeriod="PT2S" timeShiftBufferDepth="PT${2 * segments}S"><Period id="0" start="PT0S">
      ${adaptationSet('video/mp4', 90_000, [`<S t="${START_S * 90_000}" d="180000" r="${segments - 1}"/>`], 6)}
      ${adaptationSet('audio/mp4', 48_000, sound, 3)}
    </Period></MPD>`);
}

function refreshMs(bytes: Uint8Array, segments: number): number {
  const startMs = performance.now();
  const mpd = parseMpd(bytes, { uri: 'http://localhost/live.mpd', warn: console.warn });
  const edges = mpd.periods[0]!.adaptationSets.flatMap((set) => set.representations).map(({ index }) => {
    const { first, last } = index!.available((START_S + 2 * segments) * 1e6, mpd.timeShiftBufferDepthUs);
    return index!.segment(last)!.startUs - index!.segment(first)!.startUs;
  });
  const elapsedMs = performance.now() - startMs;
  if (edges.length !== 9 || edges.some((spanUs) => Math.round(spanUs / 2e6) !== segments - 1)) {
    throw new Error(`the indexes do not span ${segments} segments`);
  }
  return elapsedMs;
}

const sizes = [DAY_SEGMENTS, DAY_SEGMENTS / 10].map((segments) => ({
  segments,
  bytes: manifestOf(segments),
  timesMs: [] as number[],
}));
// In turns, so that both sizes meet the same load on the machine.
for (let round = 0; round < ROUNDS; round++) {
  for (const { segments, bytes, timesMs } of sizes) timesMs.push(refreshMs(bytes, segments));
}
console.table(
  sizes.map(({ segments, bytes, timesMs }) => ({
    segments,
    kilobytes: Math.round(bytes.length / 1000),
    firstMs: tenths(timesMs[0]!),
    medianMs: tenths(median(timesMs)),
    bestMs: tenths(Math.min(...timesMs)),
  })),
);
const [dayMs, tenthMs] = sizes.map(({ timesMs }) => median(timesMs)) as [number, number];
const isOnTarget = dayMs < TARGET_MS && dayMs / tenthMs <= MAX_GROWTH;
console.table([
  { dayMs: tenths(dayMs), targetMs: TARGET_MS, growth: tenths(dayMs / tenthMs), maxGrowth: MAX_GROWTH, isOnTarget },
]);
if (!isOnTarget) process.exitCode = 1;
