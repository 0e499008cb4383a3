import { SingleWindowTimeline } from '@exoweb/common';
import { BaseMediaSource, TextRenderer } from '@exoweb/exoplayer';
import { ChunkMediaPeriod, createChunkServices } from '@exoweb/exoplayer/streaming';
import { FakeClock, testPlayer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { linesFile, linesFormat } from './text-rig';

/** One item of periods a second long, which have only these lines of text. */
class PeriodsOfText extends BaseMediaSource {
  constructor(mediaItem, periods) {
    super();
    this.mediaItem = mediaItem;
    this.periods = periods;
  }

  onPrepare() {
    const periods = this.periods.map((_, index) => ({ uid: String(index), durationUs: 1e6 }));
    this.publishTimeline(
      new SingleWindowTimeline({ mediaItem: this.mediaItem, durationUs: periods.length * 1e6, periods }),
    );
  }

  createPeriod({ periodUid }) {
    const format = { type: 'text', codec: 'lines', isDefault: true };
    const load = async (context) => {
      const output = context.createOutput();
      const track = output.addTrack(format);
      output.endTracks();
      track.sample({ timeUs: 0, durationUs: 1e6, isKeyframe: true, data: linesFile(...this.periods[periodUid]) });
    };
    const createSource = () => ({ getChunk: ({ previous }) => (previous ? 'end' : { startUs: 0, endUs: 1e6, load }) });
    const services = createChunkServices({ mediaItem: this.mediaItem }, this.context);
    return new ChunkMediaPeriod({ streams: [{ id: 'text', encodings: [format], createSource }], services });
  }

  releasePeriod(period) {
    period.release();
  }
}

test('a cue that two periods share stays up over their join, and one that ends there comes down', async () => {
  const periods = [
    [[0.5, 0.999, 'both']],
    [
      [0.001, 0.3, 'both'],
      [0.6, 1, 'second'],
    ],
    [[0.5, 0.8, 'third']],
  ];
  const createMediaSource = (mediaItem) => new PeriodsOfText(mediaItem, periods);
  const { player, playUntil } = testPlayer([{ uri: 'test:periods' }], {
    clock: new FakeClock(),
    renderers: [new TextRenderer({ subtitleFormats: [linesFormat()] })],
    configure: (builder) => builder.setMediaSourceFactory({ createMediaSource }),
  });
  const log = [];
  player.on('cues', () =>
    log.push([Math.round(player.currentPositionMs), ...player.currentCues.map(({ text }) => text)]),
  );
  await playUntil({ state: 'ended' });
  expect(log).toEqual([[500, 'both'], [1300], [1600, 'second'], [2000], [2500, 'third'], [2800]]);
});
