import { captionSei, cea608, cea708, readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayer } from './open-player';

const uint = (value, size) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex');

/** A clip with B-frames, as FLV because that is simple to write, with captions in the pictures of these times. */
async function withCaptions(tripletsByMs) {
  const [{ format, samples }] = (await extractAll(readFixture('slow/h264.mp4'))).tracks;
  const tag = (timeMs, ...parts) => {
    const body = Buffer.concat(parts);
    return [uint(9, 1), uint(body.length, 3), uint(timeMs, 3), uint(0, 4), body, uint(body.length + 11, 4)];
  };
  const pictures = samples.flatMap(({ timeUs, isKeyframe, data }) => {
    const sei = captionSei(tripletsByMs[timeUs / 1000] ?? []);
    return tag(0, uint(isKeyframe ? 0x1701 : 0x2701, 2), uint(timeUs / 1000, 3), uint(sei.length, 4), sei, data);
  });
  const header = Buffer.from('FLV\x01\x01\0\0\0\x09\0\0\0\0', 'latin1');
  return Buffer.concat([header, ...tag(0, uint(0x17, 1), uint(0, 4), format.description), ...pictures]);
}

test('closed captions in the video are tracks, and show with their frame', async ({ openPage, origin }) => {
  const film = await withCaptions({
    200: cea608([0x1420, 0x1460, 'Hel']),
    400: [...cea608(['lo']), ...cea708({ 1: [0x98, 0x20, 60, 0, 0, 31, 9, 'Digital'] })],
    600: cea608([0x142f]),
    1200: cea608([0x142c]),
  });
  origin.route('/captioned.flv', film);
  const page = await openPlayer(openPage);
  await page.evaluate(() => {
    window.textGroups = () => app.player.currentTracks.groups.filter(({ type }) => type === 'text');
    window.choose = (index) =>
      app.player.setTrackSelectionParameters({
        overrides: { text: { groupId: textGroups()[index].id, trackIndices: [0] } },
      });
    app.load('/captioned.flv');
  });
  await page.waitFor(() => textGroups().length === 2);
  expect(await page.evaluate(() => textGroups().map(({ tracks }) => tracks[0].format.id))).toEqual(['CC1', 'SERVICE1']);

  const expectAt = async (positionMs, texts) => {
    await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.until('ready')), positionMs);
    await expectOnScreen(page, { number: Math.floor(positionMs / 200) });
    await expect.poll(() => page.evaluate(() => app.player.currentCues.map(({ text }) => text))).toEqual(texts);
  };
  await page.evaluate(() => choose(0));
  await expectAt(600, ['Hello']);
  await expectAt(590, []);
  await expectAt(1190, ['Hello']);
  await expectAt(1200, []);
  await page.evaluate(() => choose(1));
  await expectAt(1400, ['Digital']);
});
