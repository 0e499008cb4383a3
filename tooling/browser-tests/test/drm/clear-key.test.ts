import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { test } from '../../src/test';
import { expectShown, expectWholeSound, openPlayer, playToEnd, range } from '../player/open-player';

const URI = 'media/slow/cenc.mp4';
const KEY_ID = Buffer.alloc(16, 0x22);
const KEY = Buffer.alloc(16, 0x11);

/** Refuses its first request, as an overloaded server would. */
async function startLicenseServer() {
  const requests = [];
  const server = createServer(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*');
    if (request.method !== 'POST') return response.end();
    requests.push({ body: JSON.parse(await text(request)), item: request.headers.item, hook: request.headers.hook });
    const keys = [{ kty: 'oct', kid: KEY_ID.toString('base64url'), k: KEY.toString('base64url') }];
    response.writeHead(requests.length === 1 ? 503 : 200).end(JSON.stringify({ keys }));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, licenseUri: `http://127.0.0.1:${server.address().port}/license` };
}

test('cenc plays with keys in the item', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await playToEnd(page, { uri: URI, drm: { keys: { [KEY_ID.toString('hex')]: KEY.toString('hex') } } });
  await expectShown(page, range(0, 5));
  await expectWholeSound(page, 1);
});

test('cenc plays with a licence, through the request hook, and its events reach the page', async ({ openPage }) => {
  const { requests, licenseUri } = await startLicenseServer();
  const page = await openPlayer(openPage);
  await page.evaluate(() => {
    app.player.release();
    app.create({ http: { onRequest: ({ headers }) => ({ headers: { ...headers, hook: 'b' } }) } });
    window.events = [];
    app.player.on('drm', ({ type, keyIds, mediaItem }) =>
      events.push([type, ...keyIds, mediaItem === app.player.currentMediaItem]),
    );
  });
  await playToEnd(page, { uri: URI, drm: { licenseUri, licenseHeaders: { item: 'a' } } });
  await expectShown(page, range(0, 5));
  const request = { body: { kids: [KEY_ID.toString('base64url')], type: 'temporary' }, item: 'a', hook: 'b' };
  expect(requests).toEqual([request, request]);
  expect(await page.evaluate(() => events)).toEqual(
    ['keys-requested', 'keys-loaded'].map((type) => [type, KEY_ID.toString('hex'), true]),
  );
});
