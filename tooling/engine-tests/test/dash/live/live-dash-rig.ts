import { LiveDataSource, LiveStream } from '@exoweb/origin';
import { DashMediaSource } from '@exoweb/source-dash';
import { FakeClock } from '@exoweb/test-utils';
import { expect } from 'vitest';
import { HlsRig } from '../../hls/hls-rig';
import { DrainingRenderer } from '../../hls/live/draining-renderer';

class EventRenderer extends DrainingRenderer {
  samples = [];

  get isEnded() {
    return true;
  }

  readSample() {
    const sample = super.readSample();
    this.samples.push(sample);
    return sample;
  }
}

/**
 * The engine on the live packager, 40 ms away. `edit` rewrites each copy of the MPD, and `hidesDate` takes away its Date
 * header. `device.aheadMs` sets the device's clock.
 */
export function follow({ item, edit = (text) => text, hidesDate, onRequest, buffering, ...options } = {}) {
  const clock = new FakeClock();
  const device = { aheadMs: 0 };
  const deviceClock = {
    nowMs: () => clock.nowMs(),
    unixTimeMs: () => clock.unixTimeMs() + device.aheadMs,
    schedule: (delayMs, task) => clock.schedule(delayMs, task),
  };
  const stream = new LiveStream({ clock, audio: false, ...options });
  const specs = [];
  const origin = new LiveDataSource(stream, {
    delayMs: 40,
    onRequest: (spec) => (specs.push(spec), onRequest?.(spec)),
  });
  const open = async (spec, signal) => {
    const reader = await origin.open(spec, signal);
    if (!spec.uri.includes('.mpd')) return reader;
    let text = '';
    for (let bytes = await reader.read(); bytes; bytes = await reader.read()) text += Buffer.from(bytes);
    const body = [Buffer.from(edit(text))];
    return { uri: reader.uri, headers: hidesDate ? {} : reader.headers, read: async () => body.pop() };
  };
  const renderers = [new DrainingRenderer('video'), new DrainingRenderer('audio'), new EventRenderer('metadata')];
  const rig = new HlsRig(
    { uri: 'https://live.test/index.mpd', ...item },
    { clock: deviceClock, dataSource: { open }, renderers, buffering, Source: DashMediaSource },
  );
  const { player } = rig;
  const jumps = [];
  player.on('positionDiscontinuity', ({ reason }) => jumps.push(reason));
  player.play();
  return Object.assign(rig, {
    clock,
    device,
    stream,
    specs,
    jumps,
    pictures: renderers[0],
    events: renderers[2].samples,
    urisOf: (pattern) => specs.map(({ uri }) => uri).filter((uri) => pattern.test(uri)),
    getWindow: () => player.currentTimeline.getWindow(0),
    /** How far playback is behind the camera, whatever any clock says. */
    getDelayMs() {
      const window = this.getWindow();
      const period = player.currentTimeline.getPeriod(0);
      const startMs = Number(period.id) * (options.dash?.periodMs ?? 0) + window.positionInFirstPeriodUs / 1000;
      return stream.broadcast.nowMs - startMs - player.currentPositionMs;
    },
    async finish() {
      await rig.releaseAndCheck();
      expect(origin.openRequestCount).toBe(0);
    },
    expectSmooth() {
      expect([player.error, player.isPlaying, rig.stallCount]).toEqual([undefined, true, 0]);
    },
  });
}

export function between(low, high) {
  return (value) => value >= low && value <= high;
}
