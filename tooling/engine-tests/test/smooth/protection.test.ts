import { createCipheriv } from 'node:crypto';
import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { smoothStreamingFormat } from '@exoweb/source-smoothstreaming/format';
import { CapturingRenderer, FakeClock, FakeDataSource, testPlayer } from '@exoweb/test-utils';
import { expect, test, vi } from 'vitest';
import { box, fragmentOf, words } from './smooth-rig';

const URI = 'https://media.test/film/Manifest';
const KEY_ID = '000102030405060708090a0b0c0d0e0f';
const KEY = Buffer.alloc(16, 7);
const CLEAR = Buffer.from('the sound of one packet');
const PIFF_SAMPLE_ENCRYPTION = Buffer.from('a2394f525a9b4f14a2446c427c648df4', 'hex');

/** Plays a PlayReady stream, which only its first bytes show to be Smooth Streaming, until it fails or gives a sample. */
async function play(drm) {
  const header = Buffer.from('<KID>AwIBAAUEBwYICQoLDA0ODw==</KID>', 'utf16le').toString('base64');
  const manifest = `<SmoothStreamingMedia><Protection>
    <ProtectionHeader SystemID="9a04f079-9840-4286-ab92-e65be0885f95">${header}</ProtectionHeader></Protection>
    <StreamIndex Type="audio" Url="{start time}"><QualityLevel Bitrate="1" FourCC="AACL" CodecPrivateData="1188"/>
    <c d="20000000"/></StreamIndex></SmoothStreamingMedia>`;
  const encrypted = createCipheriv('aes-128-ctr', KEY, words(1, 2, 0, 0)).update(CLEAR);
  const fragment = fragmentOf(encrypted, box('uuid', PIFF_SAMPLE_ENCRYPTION, words(0, 1, 1, 2)));
  const clock = new FakeClock();
  const resources = { [URI]: Buffer.from(manifest), 'https://media.test/film/0': fragment };
  const dataSource = new FakeDataSource({ clock, resources });
  const factory = new DefaultMediaSourceFactory({
    dataSource,
    containerFormats: [],
    streamingFormats: [smoothStreamingFormat],
  });
  const audio = new CapturingRenderer('audio');
  const configure = (builder) => builder.setMediaSourceFactory(factory);
  const { player } = testPlayer([{ uri: URI, drm }], { clock, renderers: [audio], configure });
  player.prepare();
  player.play();
  // Importing takes real time, which a FakeClock does not wait for.
  for (let step = 0; step < 20 && !player.error && audio.presented.length === 0; step++) {
    await clock.advance(10);
    await vi.dynamicImportSettled();
  }
  return { error: player.error, data: audio.presented[0]?.sample.data };
}

test('PlayReady is refused by name, with the key id', async () => {
  const { error } = await play(undefined);
  expect(error.code).toBe('drm-unsupported');
  expect(error.message).toMatch(new RegExp(`${KEY_ID}.*PlayReady`));
});

test('with its key in the item, a PIFF fragment is decrypted', async () => {
  const { data } = await play({ keys: { [KEY_ID]: KEY.toString('hex') } });
  expect(Buffer.from(data)).toEqual(CLEAR);
});
