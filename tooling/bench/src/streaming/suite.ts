// Starting and seeking over a slow link, beside the peers.
import { FORMATS, type Format } from '../rig/formats';
import type { Rig } from '../rig/rig';
import { byPlayer, takeTurns } from '../rig/take-turns';
import { median } from '../statistics';
import type { Row, Suite, SuiteOptions } from '../suite';
import { describeSpan, TRACE_CATEGORIES } from './describe-trace';
import { measure, type Figure, type Run } from './run';

interface Goal {
  readonly figure: Figure;
  readonly title: string;
  /** The most that Exoweb's time may be of the best peer's. */
  readonly ratios: Readonly<Record<Format['name'], number>>;
}

const GOALS: readonly Goal[] = [
  { figure: 'firstFrame', title: 'first frame', ratios: { MP4: 1, HLS: 0.5, DASH: 0.25 } },
  { figure: 'moving', title: 'moving', ratios: { MP4: 1, HLS: 0.5, DASH: 0.5 } },
  { figure: 'ahead', title: 'seek ahead in the buffer', ratios: { MP4: 1, HLS: 1, DASH: 1 } },
  { figure: 'behind', title: 'seek back in the buffer', ratios: { MP4: 1, HLS: 1, DASH: 1 } },
  { figure: 'outside', title: 'seek outside the buffer', ratios: { MP4: 1.1, HLS: 0.9, DASH: 0.9 } },
];

/** The mean, over a figure's seeks, of each one's median. */
function summarize(runs: readonly Run['spans'][], figure: Figure): number {
  const mediansMs = runs[0]![figure].map((_, i) => median(runs.map((spans) => spans[figure][i]!.durationMs)));
  return Math.round(mediansMs.reduce((sum, ms) => sum + ms) / mediansMs.length);
}

function describeRun(spans: Run['spans']): string {
  return GOALS.map(
    ({ figure }) => `${figure} ${spans[figure].map((span) => Math.round(span.durationMs)).join(' ')}`,
  ).join(', ');
}

async function printTrace(rig: Rig, format: Format): Promise<void> {
  await rig.warmUp(['Exoweb'], format.serve(rig.origin));
  const { spans, trace } = await measure(rig, format, 'Exoweb', TRACE_CATEGORIES);
  console.log(`\n${format.name}: ${describeRun(spans)}`);
  // The span of `moving` takes in that of the first frame.
  for (const { figure, title } of GOALS.slice(1)) {
    console.log([`\n${format.name}: ${title}`, ...describeSpan(trace, spans[figure].at(-1)!)].join('\n'));
  }
}

async function* compare(rig: Rig, format: Format, options: SuiteOptions): AsyncIterable<Row> {
  // With `autoplay`, an element's `preload` makes no difference.
  const names = options.pickPlayers(['Exoweb', ...format.peers.filter((name) => name !== '<video> tuned')] as const);
  await rig.warmUp(names, format.serve(rig.origin));
  const run = async (name: (typeof names)[number]): Promise<Run['spans']> => (await measure(rig, format, name)).spans;
  const results = await takeTurns(format.name, names, options.runs, run, describeRun);
  for (const { figure, title, ratios } of GOALS) {
    yield {
      figure: `${format.name}: ${title}`,
      unit: 'ms',
      medians: byPlayer(results, (runs) => summarize(runs, figure)),
      target: { ratio: ratios[format.name] },
    };
  }
}

/** The first frame, movement, and exact seeks, in each format. */
export const suite: Suite = {
  async *measure(rig: Rig, options: SuiteOptions): AsyncIterable<Row> {
    for (const format of options.pickFormats(FORMATS)) {
      if (options.isTracing) await printTrace(rig, format);
      else yield* compare(rig, format, options);
    }
  },
};
