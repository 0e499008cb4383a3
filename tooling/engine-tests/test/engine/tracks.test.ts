import { DefaultTrackSelector } from '@exoweb/exoplayer';
import {
  CapturingRenderer,
  fakeAudioFormat,
  fakeItem,
  fakeVideoFormat,
  recordEvents,
  testPlayer,
} from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';

const english = { ...fakeAudioFormat, language: 'eng' };
const french = { ...fakeAudioFormat, language: 'fre' };
const hevc = { ...fakeVideoFormat, codec: 'hvc1.1.6.L93.B0' };
const noHevc = { supportsFormat: async ({ codec }) => (codec.startsWith('hvc1') ? 'unsupported' : 'supported') };
const selected = (player) => player.currentTracks.groups.map((group) => group.isSelected);

describe('the player', () => {
  test('switches language while playing, and leaves the picture alone', async () => {
    const { player, playUntil, video, audio, clock } = testPlayer([
      fakeItem('a', 4000, { formats: [fakeVideoFormat, english, french] }),
    ]);
    await playUntil({ positionMs: 2010 });
    expect(selected(player)).toEqual([true, true, false]);
    const states = recordEvents(player, ['playbackState']);
    player.setTrackSelectionParameters({ preferredAudioLanguages: ['fr'] });
    await playUntil({ state: 'ended' });
    expect(selected(player)).toEqual([true, false, true]);
    const switched = audio.presented.find(({ sample }) => sample.format === french);
    expect([switched.sample.timeUs, switched.atMs, clock.nowMs()]).toEqual([2_000_000, 2010, 4000]);
    expect([video.calls, audio.calls.includes('join')]).toEqual([['enable', 'start', 'stop'], true]);
    expect(states).toEqual([['playbackState', 'ended']]);
  });

  test.each([500, 1900])('a change at %i ms also applies to the item that is buffered next', async (positionMs) => {
    const formats = [fakeVideoFormat, english, french];
    const { player, playUntil, audio, video } = testPlayer([fakeItem('a', 2000), fakeItem('b', 1000, { formats })]);
    await playUntil({ positionMs });
    player.setTrackSelectionParameters({ preferredAudioLanguages: ['fra'] });
    await playUntil({ state: 'ended' });
    const inB = audio.presented.filter(({ mediaItem }) => mediaItem.id === 'b');
    expect(inB.map(({ sample }) => sample.format.language)).toEqual(Array(25).fill('fre'));
    expect(new Set(video.presented.map(({ mediaItem, sample }) => mediaItem.id + sample.timeUs)).size).toBe(75);
  });

  test('turns video off and on again while playing', async () => {
    const { player, playUntil, video, clock } = testPlayer([fakeItem('a', 4000)]);
    await playUntil({ positionMs: 1000 });
    player.setTrackSelectionParameters({ disabledTrackTypes: ['video'] });
    await playUntil({ positionMs: 2500 });
    expect([video.calls.at(-1), video.presented.length]).toEqual(['reset', 26]);
    player.setTrackSelectionParameters({});
    await playUntil({ state: 'ended' });
    expect([video.presented[26].sample.timeUs, clock.nowMs()]).toEqual([2_480_000, 4000]);
  });

  test('with every track off, time still runs to the end', async () => {
    const { player, playUntil, clock } = testPlayer([fakeItem('a', 2000)]);
    player.setTrackSelectionParameters({ disabledTrackTypes: ['video', 'audio'] });
    await playUntil({ state: 'ended' });
    expect(clock.nowMs()).toBe(2000);
  });

  test('picks up a track that appears while playing', async () => {
    const { player, playUntil, sources, audio, video } = testPlayer([
      fakeItem('a', 2000, { formats: [fakeVideoFormat] }),
    ]);
    await playUntil({ positionMs: 1000 });
    sources[0].periods[0].setFormats([fakeVideoFormat, fakeAudioFormat]);
    await playUntil({ state: 'ended' });
    expect([selected(player), audio.presented.length, video.presented.length]).toEqual([[true, true], 25, 50]);
  });

  test('plays the rest of an item with an unsupported codec, and warns when it gets there', async () => {
    const audio = new CapturingRenderer('audio');
    const items = [
      fakeItem('a', 1000),
      { ...fakeItem('b', 1000, { formats: [hevc, english] }), uri: 'https://x.test/film.mkv' },
    ];
    const { player, playUntil, clock } = testPlayer(items, {
      renderers: [new CapturingRenderer('video', noHevc), audio],
    });
    const warnings = [];
    player.on('warning', ({ message }) => warnings.push([clock.nowMs(), message]));
    await playUntil({ state: 'ended' });
    expect(warnings).toEqual([
      [1000, 'decoder-unsupported: this browser cannot decode HEVC (hvc1.1.6.L93.B0) in film.mkv'],
    ]);
    expect(audio.presented).toHaveLength(50);
    expect(player.currentTracks.groups[0].tracks).toEqual([
      { format: hevc, support: 'unsupported', isSelected: false },
    ]);
  });

  test.each([
    [[hevc], 'decoder-unsupported', /HEVC/],
    [[hevc, { type: 'text', codec: 'vtt' }], 'decoder-unsupported', /HEVC/],
    [[english], 'container-unsupported', /only audio/],
    [[], 'container-unsupported', /no tracks/],
  ])('fails if nothing of %j can play', async (formats, code, message) => {
    const renderers = [new CapturingRenderer('video', noHevc), new CapturingRenderer('text')];
    const { player, playUntil } = testPlayer([fakeItem('a', 1000, { formats })], { renderers });
    await playUntil({ error: true });
    expect(player.error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('gives a track to the renderer that supports it, and to the first on a tie', async () => {
    const renderers = [new CapturingRenderer('video', noHevc), new CapturingRenderer('video')];
    const items = [fakeItem('a', 1000), fakeItem('b', 1000, { formats: [hevc] })];
    await testPlayer(items, { renderers }).playUntil({ state: 'ended' });
    expect(renderers.map(({ presented }) => presented.map(({ mediaItem }) => mediaItem.id).join(''))).toEqual([
      'a'.repeat(25),
      'b'.repeat(25),
    ]);
  });

  test('names the fault of a selector that chooses a track that is not there', async () => {
    const selectTracks = ([{ group }]) => [{ group, trackIndices: [7] }];
    const { player, playUntil } = testPlayer([fakeItem('a')], {
      configure: (builder) => builder.setTrackSelector({ selectTracks }),
    });
    await playUntil({ error: true });
    expect(player.error.message).toMatch(/TrackSelector chose tracks \[7\]/);
  });
});

describe('DefaultTrackSelector', () => {
  /** Each argument is a group; a format may carry its `support`. Returns the choice as `group:tracks`. */
  function choose(groups, parameters = {}) {
    const candidates = groups.map((formats, id) => ({
      group: { id: `${id}`, type: formats[0].type, formats },
      rendererIndex: 0,
      support: formats.map(({ support = 'supported' }) => support),
    }));
    return new DefaultTrackSelector()
      .selectTracks(candidates, parameters)
      .map(({ group, trackIndices }) => `${group.id}:${trackIndices}`);
  }
  const video = (height, rest) => ({ type: 'video', codec: 'avc1.64', width: (height * 16) / 9, height, ...rest });
  const audio = (rest) => ({ ...fakeAudioFormat, ...rest });
  const text = (language, rest) => ({ type: 'text', codec: 'vtt', language, ...rest });

  test('takes the largest picture within the limits, or else the smallest', () => {
    const groups = [[video(360)], [video(1080)], [video(720)]];
    expect(choose(groups)).toEqual(['1:0']);
    expect(choose(groups, { maxVideoHeight: 720 })).toEqual(['2:0']);
    expect(choose(groups, { maxVideoWidth: 100 })).toEqual(['0:0']);
  });

  test('offers the tracks of a group that fit and share a codec for adaptation, best first', () => {
    const group = [
      video(360),
      video(2160),
      video(720),
      video(540, { codec: 'vp09.00' }),
      video(480, { support: 'unsupported' }),
    ];
    expect(choose([group], { maxVideoHeight: 1080 })).toEqual(['0:2,0']);
  });

  test('limits frame rate and bitrate', () => {
    const groups = [[video(720, { frameRate: 60, bitrate: 5e6 })], [video(720, { frameRate: 30, bitrate: 3e6 })]];
    expect([
      choose(groups),
      choose(groups, { maxVideoFrameRate: 30 }),
      choose(groups, { maxVideoBitrate: 4e6 }),
    ]).toEqual([['0:0'], ['1:0'], ['1:0']]);
  });

  test('goes beyond capabilities only as a last resort', () => {
    const tooBig = [video(2160, { support: 'exceeds-capabilities' })];
    expect([choose([tooBig, [video(360)]]), choose([tooBig])]).toEqual([['1:0'], ['0:0']]);
    expect(choose([[video(360, { support: 'unsupported-drm' })]])).toEqual([]);
  });

  test.each([
    [['de'], '1:0'],
    [['GER'], '1:0'],
    [['pt-BR'], '3:0'],
    [['pt_PT'], '2:0'],
    [['ja', 'por', 'de'], '2:0'],
    [['und', 'not a language'], '4:0'],
  ])('for the languages %j it takes %s', (preferredAudioLanguages, choice) => {
    const groups = [undefined, 'deu', 'pt', 'pt-br'].map((language) => [audio({ language })]);
    expect(choose([...groups, [audio({ language: 'en', isDefault: true })]], { preferredAudioLanguages })).toEqual([
      choice,
    ]);
  });

  test('prefers main audio with more channels, within the limit', () => {
    const groups = [
      [audio({ channelCount: 8, roles: ['commentary'] })],
      [audio({ bitrate: 1 })],
      [audio({ bitrate: 2 })],
      [audio({ channelCount: 6 })],
    ];
    expect([choose(groups), choose(groups, { maxAudioChannelCount: 2 })]).toEqual([['3:0'], ['1:0']]);
  });

  test('shows text only if it is wanted, the default, or forced for the spoken language', () => {
    const groups = [[english], [text('fr', { isForced: true })], [text('fr')], [text('en')]];
    expect(choose(groups)).toEqual(['0:0']);
    expect(choose(groups, { preferredTextLanguages: ['fr'] })).toEqual(['0:0', '2:0']);
    expect(choose([[french], ...groups.slice(1)])).toEqual(['0:0', '1:0']);
    expect(choose([...groups, [text('de', { isDefault: true })]])).toEqual(['0:0', '4:0']);
  });

  test('an override wins where its group is present and can play', () => {
    const groups = [[video(1080)], [video(360), video(240), video(144, { support: 'unsupported' })]];
    const withOverride = (groupId, trackIndices) => choose(groups, { overrides: { video: { groupId, trackIndices } } });
    expect(withOverride('1', [1])).toEqual(['1:1']);
    expect(withOverride('1', [])).toEqual([]);
    expect(withOverride('1', [2])).toEqual(['0:0']);
    expect(withOverride('absent', [0])).toEqual(['0:0']);
  });
});
