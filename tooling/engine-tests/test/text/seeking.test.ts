import { expect, test } from 'vitest';
import { FILM, fileRig, textRig, type EmbeddedTrack, type Line } from './text-rig';

const LONG_FILM = { seconds: 330, frameBytes: 300, tracks: [{ type: 'video' }] } as const;
const LINES: Line[] = [
  [1, 20, 'sign'],
  [4, 5, 'a'],
  [6, 9, 'b'],
  [290, 320, 'far sign'],
  [295, 296, 'c'],
  [299, 302, 'd'],
];
const embeddedRig = (tracks: readonly EmbeddedTrack[]) => textRig([{}], { film: LONG_FILM, embedded: tracks });
const isDefault = true;

test.for([
  ['side-loaded', () => fileRig(LINES, {}, { film: LONG_FILM })],
  ['embedded', () => embeddedRig([{ format: { isDefault }, lines: LINES }])],
] as const)('a seek into %s cues shows them, in the buffer and outside it', async ([, createRig]) => {
  const { player, seek, settle, requestsFor } = createRig();
  player.prepare();
  await settle();
  expect(await seek(8500)).toEqual(['sign', 'b']);
  player.setSubtitleDelayMs(4000);
  expect(await seek(8600)).toEqual(['sign', 'a']);
  expect(requestsFor(FILM)).toHaveLength(1);
  expect(await seek(299_500)).toEqual(['far sign', 'c']);
  player.setSubtitleDelayMs(0);
  expect(await seek(7000)).toEqual(['sign', 'b']);
  expect(await seek(301_000)).toEqual(['far sign', 'd']);
  expect(await seek(200_000)).toEqual([]);
});

test('a seek inside one cue does not take it down', async () => {
  const { player, seek, log } = embeddedRig([{ format: { isDefault }, lines: LINES }]);
  player.prepare();
  await seek(10_000);
  await seek(11_000);
  expect(log).toEqual([[10_000, 'sign']]);
});

test('cues that come out of order are shown in order', async () => {
  const { player, seek } = embeddedRig([{ format: { isDefault }, lines: LINES.toReversed() }]);
  player.prepare();
  expect(await seek(301_000)).toEqual(['far sign', 'd']);
  expect(await seek(303_000)).toEqual(['far sign']);
});

const CAPTIONS: Line[] = [
  [3, null, 'one'],
  [5, null, '+ two'],
  [7, null, '+ three'],
  [11, null, '+ four'],
];

test('a caption is rebuilt from the samples before the position, after a seek or a selection', async () => {
  const { player, seek, settle, playUntil } = embeddedRig([{ format: { id: 'CC1' }, lines: CAPTIONS, isLate: true }]);
  await playUntil({ positionMs: 9000 });
  player.pause();
  player.setTrackSelectionParameters({ overrides: { text: { groupId: 'text-CC1', trackIndices: [0] } } });
  expect(await settle()).toEqual(['one two three']);
  expect(await seek(12_000)).toEqual(['one two three four']);
});

test('tracks that appear in mid-play disturb nothing, in this item or the next', async () => {
  const { playUntil, video, states, log, requestsFor } = textRig([{}, {}], {
    film: { seconds: 8 },
    network: { bitsPerSecond: 100_000, chunkBytes: 1000 },
    embedded: [{ format: { id: 'CC1', isDefault }, lines: [[7, null, 'late']], isLate: true }],
  });
  await playUntil({ state: 'ended' });
  expect(log).toEqual([[7000, 'late'], [0], [7000, 'late'], [8000]]);
  expect(states).toEqual(['buffering', 'ready', 'ended']);
  expect(video.presented).toHaveLength(160);
  expect(requestsFor(FILM)).toHaveLength(2);
});

test('reopening the input matches late tracks up, in whatever order they come', async () => {
  const { player, seek, settle } = textRig([{}], {
    film: { ...LONG_FILM, damageAtSeconds: 4 },
    network: { chunkBytes: 1000 },
    embedded: [
      {
        format: { id: 'CC1', isDefault },
        lines: [
          [1, 2, 'first'],
          [302, 303, 'first again'],
        ],
        isLate: true,
      },
      {
        format: { id: 'CC3' },
        lines: [
          [2, 3, 'third'],
          [301, 303, 'third again'],
        ],
        isLate: true,
      },
    ],
  });
  player.prepare();
  await settle();
  expect(await seek(302_500)).toEqual(['first again']);
  expect(player.currentTracks.groups.map(({ id }) => id)).toEqual(['0', 'text-CC1', 'text-CC3']);
});

test('a clip has the chapters that lie in it, timed from its start', async () => {
  const { player, settle } = textRig([{ clip: { startMs: 2000, endMs: 4000 } }]);
  player.prepare();
  await settle();
  expect(player.mediaMetadata.chapters).toEqual([
    { title: 'two', startMs: 0, endMs: 1000 },
    { title: 'three', startMs: 1000, endMs: 2000 },
  ]);
});
