import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { hlsFormat } from '@exoweb/source-hls/format';
import { FakeRenderer } from '@exoweb/test-utils';
import { vi } from 'vitest';
import { loadedFormats } from '../../loaded-formats';
import { HlsRig } from '../hls-rig';

const createHlsSource = await hlsFormat.load();
const streamingFormats = [{ ...hlsFormat, load: async () => createHlsSource }];

export const CLASS = 'CLASS="com.apple.hls.interstitial"';
const EPOCH = Date.UTC(2026, 0, 1);

export const tag = (id, seconds, rest) =>
  `#EXT-X-DATERANGE:ID="${id}",${CLASS},START-DATE="${new Date(EPOCH + seconds * 1000).toISOString()}",${rest}`;

/** A playlist of the first seconds of a fixture, with dates and more tags. */
export function playlist(seconds, ...tags) {
  const segments = Array.from({ length: seconds }, (_, n) => `#EXTINF:1,\n/hls/ts/index-${n}.m2t`);
  const date = `#EXT-X-PROGRAM-DATE-TIME:${new Date(EPOCH).toISOString()}`;
  return ['#EXTM3U', '#EXT-X-TARGETDURATION:1', ...tags, date, ...segments, '#EXT-X-ENDLIST'].join('\n');
}

export const list = (assets, rest) =>
  JSON.stringify({ ASSETS: assets.map(([URI, DURATION]) => ({ URI, DURATION })), ...rest });

export const ADS = { 'a.m3u8': playlist(1), 'b.m3u8': playlist(2), 'c.m3u8': playlist(4) };

/** Reordered frames come due together, so it reads again after presenting them: then only missing media is a stall. */
class SteadyRenderer extends FakeRenderer {
  render(positionUs) {
    super.render(positionUs);
    const nextUs = super.render(positionUs);
    return nextUs && Math.min(nextUs, positionUs + 200_000);
  }
}

/** An HlsRig on the default factory, which is what plays interstitials. `live` answers for live.test. */
export class InterstitialsRig extends HlsRig {
  constructor(item, { files, live, ...options }) {
    class Source {
      constructor({ mediaItem, dataSource: network }) {
        const open = (spec, signal) => (spec.uri.startsWith('https://live.test/') ? live : network).open(spec, signal);
        const parts = { dataSource: { open }, containerFormats: loadedFormats, streamingFormats };
        return new DefaultMediaSourceFactory(parts).createMediaSource(mediaItem);
      }
    }
    const video = new SteadyRenderer('video');
    super(item, { ...options, files: { ...ADS, ...files }, Source, renderers: [video] });
    this.video = video;
    this.startMs = this.clock.nowMs();
    const stretches = (this.stretches = [{ name: 'content', fromMs: 0 }]);
    const nameOf = ({ adGroupIndex, adIndexInAdGroup }) =>
      /(\w+)\.m3u8/.exec(this.groups?.[adGroupIndex]?.ads[adIndexInAdGroup].mediaItem.uri)?.[1] ?? 'content';
    this.player.on('positionDiscontinuity', ({ oldPosition, newPosition }) => {
      stretches.at(-1).toMs = oldPosition.positionMs;
      stretches.push({ name: nameOf(newPosition), fromMs: newPosition.positionMs });
    });
  }

  /** What has played, as `a 0-1`: seconds of an ad, by the name of its playlist, or of the content. */
  get played() {
    const seconds = (timeMs) => Math.round(timeMs / 100) / 10;
    return this.stretches
      .map(({ name, fromMs, toMs = this.player.currentPositionMs }) => [name, seconds(fromMs), seconds(toMs)])
      .filter(([, from, to]) => to > from)
      .map(([name, from, to]) => `${name} ${from}-${to}`);
  }

  get codes() {
    return this.warnings.map(({ code }) => code);
  }

  /** Lets time pass, and then waits for the code of ads, as the clock does not. */
  async settle(durationMs) {
    await this.clock.advance(durationMs);
    await vi.dynamicImportSettled();
  }

  async runUntil(goal) {
    while (this.clock.nowMs() < this.startMs + 40) await this.settle(10);
    return super.runUntil(goal);
  }

  get groups() {
    return this.player.currentTimeline.getPeriod(0).adPlaybackState?.groups;
  }
}
