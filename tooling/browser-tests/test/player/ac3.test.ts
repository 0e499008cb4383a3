import { readdirSync } from 'node:fs';
import { dominantFrequency, findBeeps, SURROUND_TONES_HZ } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayerPage } from './open-player';

const FILM = 'dolby/h264-ac3-5.1.mkv';
const PLAYER_DIRECTORY = new URL('../../../../packages/player/dist/browser', import.meta.url);

/** Makes the destination claim six speakers, which the audio probe then records. */
function addSpeakers() {
  Object.defineProperties(AudioDestinationNode.prototype, {
    maxChannelCount: { value: 6 },
    channelCount: { value: 6, writable: true },
  });
}

function tonesAt({ channels, sampleRate }, start) {
  const pitchOf = (channel) => dominantFrequency(channel.subarray(start, start + sampleRate / 5), sampleRate);
  return channels.map((channel) => Math.round(pitchOf(channel) / 10) * 10);
}

test('AC-3 and E-AC-3 play on every speaker, from code that is fetched when needed', async ({ openPage, origin }) => {
  const page = await openPlayerPage(openPage);
  await page.evaluate(addSpeakers);
  await page.recordFrames();
  await page.evaluate(() => (app.create(), app.load('aac.m4a'), app.until('ready')));
  expect(origin.requests.filter(({ path }) => /ac3/.test(path))).toEqual([]);

  const library = `/player/${readdirSync(PLAYER_DIRECTORY).find((name) => /^decode-eac3-.*js$/.test(name))}`;
  origin.fault(library, { status: 503, times: 1 });
  const error = await page.evaluate((film) => (app.load(film), app.until('ready').catch(({ code }) => code)), FILM);
  expect(error).toBe('module-load-failed');

  await page.evaluate((film) => (app.play(film, 'dolby/eac3-5.1.mp4'), app.until('ended')), FILM);
  const audio = await page.audio();
  const { samples, sampleRate } = audio;
  const beeps = findBeeps(samples, sampleRate);
  expect(beeps).toHaveLength(3);
  expect(beeps.map((index) => tonesAt(audio, index + sampleRate / 10))).toEqual(beeps.map(() => SURROUND_TONES_HZ));
  // Frame 5 belongs with the second beep. Frames are 200 ms apart.
  const { timeMs } = (await page.frames()).findLast(({ number }) => number === 5);
  expect(Math.abs(timeMs - audio.timeMsOf(beeps[1]))).toBeLessThan(100);
});
