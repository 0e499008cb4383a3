import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayer, OUTPUTS, playToEnd } from './open-player';

const image = (name) => ({ uri: `media/image/${name}`, imageDurationMs: 200 });

test.for(OUTPUTS)(
  'images show upright around a video, with no blank between, on a %s',
  async (videoOutput, { openPage }) => {
    const page = await openPlayer(openPage, { videoOutput });
    const video = { uri: 'media/slow/h264.mp4', clip: { endMs: 200 } };
    const others = videoOutput === 'video' ? ['lossy.webp', 'still.avif'] : ['still.gif', 'still.bmp'];
    // The transparent parts of the PNG are white, and lie over white parts of the frame before it.
    const items = [image(others[0]), video, image('transparent.png'), image(others[1]), image('turned.jpg')];
    await playToEnd(page, ...items);
    const clipIds = items.map(({ uri }) => clipIdOf(uri.replace('media/', '')));
    await expectOnScreen(page, { clipId: clipIds.at(-1), rotationDegrees: 0, isMirrored: false });
    expect((await page.frames()).map(({ clipId }) => clipId)).toEqual(clipIds);
    expect(await page.evaluate(() => app.player.videoSize)).toEqual({ width: 320, height: 180 });

    const codes = await page.evaluate(async () => {
      const read = async (name) => new Uint8Array(await (await fetch(`media/image/${name}`)).arrayBuffer());
      const heic = await read('still.avif');
      heic.set(new TextEncoder().encode('heic'), 8);
      const codes = [];
      for (const data of [(await read('transparent.png')).fill(7, 33), heic]) {
        app.load({ uri: 'photo', data });
        codes.push(await app.until('ready').catch(({ code }) => code));
      }
      return codes;
    });
    expect(codes).toEqual(['decoding-failed', 'decoder-unsupported']);
  },
);
