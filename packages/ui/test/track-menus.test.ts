import { allPlayerCommands } from '@exoweb/common';
import { expect, test } from 'vitest';
import { TrackChooser } from '../src/view/menus/track-chooser';
import { trackLabels } from '../src/view/menus/track-labels';
import { trackOptions } from '../src/view/menus/track-options';
import { defaultUiStrings } from '../src/view/strings';

/** A player's tracks and parameters. Each group is a list of formats, and its id is its place. */
function playerWith(type, groups, parameters = {}) {
  const player = {
    availableCommands: allPlayerCommands,
    trackSelectionParameters: parameters,
    setTrackSelectionParameters: (next) => (player.trackSelectionParameters = structuredClone(next)),
    moveTo(groups) {
      const trackOf = ({ support = 'supported', isSelected = false, ...format }) => ({
        format: { type, codec: 'any', ...format },
        support,
        isSelected,
      });
      player.currentTracks = { groups: groups.map((of, id) => ({ id: `${id}`, type, tracks: of.map(trackOf) })) };
      TrackChooser.of(player).followTracks();
    },
    pick: (index) => TrackChooser.of(player).choose(type, trackOptions(player, type)[index]),
    override: () => player.trackSelectionParameters.overrides[type],
  };
  player.moveTo(groups);
  return player;
}

const apart = (...formats) => formats.map((format) => [format]);
const ladder = (...heights) => [heights.map((height) => ({ width: (height * 16) / 9, height }))];
const labelsOf = (type, groups, locale = 'en') =>
  trackLabels(trackOptions(playerWith(type, groups), type), { strings: defaultUiStrings, locale });

test('qualities are listed best first, with a bitrate only to tell equals apart', () => {
  const formats = [
    { width: 854, height: 480, frameRate: 29.97, bitrate: 900_000 },
    { width: 1280, height: 720, bitrate: 800_000 },
    { width: 1280, height: 720, bitrate: 2_500_000 },
    { width: 1920, height: 800, frameRate: 59.94 },
    { width: 1440, height: 2560, color: { transfer: 16 } },
    { width: 3840, height: 2160, support: 'unsupported' },
    { bitrate: 64_000 },
  ];
  expect(labelsOf('video', [formats])).toEqual([
    '1440p HDR',
    '1080p60',
    '720p · 2.5 Mb/s',
    '720p · 800 kb/s',
    '480p',
    '64 kb/s',
  ]);
});

test('tracks are named by label, else by language, role and channels, and no two alike', () => {
  const sound = apart(
    { language: 'eng', channelCount: 2 },
    { language: 'en', channelCount: 6 },
    { language: 'en', roles: ['main', 'description'] },
    { language: 'fre', label: 'audio_4', channelCount: 1 },
    { language: 'fr', channelCount: 2 },
    { language: 'de', label: 'Director' },
    { language: 'es', label: 'Director' },
    { language: 'und' },
    { language: 'not a code' },
    { language: 'it' },
    { language: 'it' },
  );
  expect(labelsOf('audio', sound)).toEqual([
    'English',
    'English · 5.1',
    'English · Audio description',
    'French · Mono',
    'French · Stereo',
    'Director · German',
    'Director · Spanish',
    'Track 8',
    'not a code',
    'Italian · Track 10',
    'Italian · Track 11',
  ]);
  const text = apart({ language: 'pt_BR' }, { language: 'en', isForced: true }, { language: 'en', roles: ['caption'] });
  expect(labelsOf('text', text, 'fr')).toEqual(['Portugais (Brésil)', 'Anglais · CC']);
});

test("a language becomes the first preference, and the app's other parameters stay", () => {
  const video = { groupId: 'v', trackIndices: [1] };
  const player = playerWith('audio', apart({ language: 'eng' }, { language: 'fra' }), {
    maxVideoHeight: 720,
    preferredAudioLanguages: ['de', 'fre'],
    disabledTrackTypes: ['audio', 'metadata'],
    overrides: { video, audio: { groupId: '0', trackIndices: [0] } },
  });
  player.pick(1);
  expect(player.trackSelectionParameters).toEqual({
    maxVideoHeight: 720,
    preferredAudioLanguages: ['fr', 'de'],
    disabledTrackTypes: ['metadata'],
    overrides: { video },
  });
});

test('a pick among tracks of one language follows the track, not its id, into later items', () => {
  const [main, commentary] = [{ language: 'en' }, { language: 'en', roles: ['commentary'] }];
  const player = playerWith('audio', apart(main, commentary));
  player.pick(1);
  expect(player.override().groupId).toBe('1');
  player.moveTo(apart(main, { language: 'de' }));
  expect(player.override()).toBeUndefined();
  player.moveTo(apart(commentary, main));
  expect(player.override().groupId).toBe('0');
});

test('the second of two identical tracks can be picked', () => {
  const player = playerWith('audio', apart({}, {}));
  player.pick(1);
  player.moveTo(apart({}, { isSelected: true }));
  expect(player.override().groupId).toBe('1');
});

test('a quality carries over as the nearest that is no higher, until the app sets its own', () => {
  const player = playerWith('video', ladder(360, 720, 1080));
  player.pick(1);
  const indicesIn = (groups) => (player.moveTo(groups), player.override()?.trackIndices);
  expect(indicesIn(ladder(720, 1080))).toEqual([0]);
  expect(indicesIn(ladder(1080, 180, 540))).toEqual([2]);
  expect(indicesIn(ladder(2160, 1080))).toEqual([1]);
  player.setTrackSelectionParameters({ ...player.trackSelectionParameters, overrides: {} });
  player.moveTo(ladder(360, 720));
  expect(player.trackSelectionParameters).toEqual({ overrides: {} });
});

test("a quality limits what is loaded ahead, and Auto brings back the app's own limit", () => {
  const player = playerWith('video', ladder(1080, 720, 360), { maxVideoHeight: 800 });
  const limitAfter = (index) => (player.pick(index), player.trackSelectionParameters.maxVideoHeight);
  expect([2, 1, 0, 2, undefined].map(limitAfter)).toEqual([360, 720, 800, 360, 800]);
  player.pick(2);
  player.setTrackSelectionParameters({ ...player.trackSelectionParameters, maxVideoHeight: 500 });
  expect(limitAfter(undefined)).toBe(500);
});

test('subtitles come on in the last language, else a preferred one, the default, or that of the view', () => {
  const [en, fr, de] = ['en', 'fr', 'de'].map((language) => ({ language }));
  const toggle = (player) => TrackChooser.of(player).toggleSubtitles('de-AT')?.format.language;
  expect(toggle(playerWith('text', apart(en, fr, de)))).toBe('de');
  expect(toggle(playerWith('text', apart(en, { ...fr, isDefault: true }, de)))).toBe('fr');
  const player = playerWith('text', apart(de, en, { ...fr, isSelected: true }), { preferredTextLanguages: ['en'] });
  expect(toggle(player)).toBeUndefined();
  expect(player.trackSelectionParameters.showsOnlyForcedText).toBe(true);
  player.moveTo(apart(en, fr));
  expect(toggle(player)).toBe('fr');
  player.moveTo(apart(de, en));
  expect(toggle(player)).toBe('en');
});

test("an ad's tracks are not offered, and do not change a pick", () => {
  const player = playerWith('video', ladder(1080, 720, 360));
  player.pick(1);
  const picked = player.trackSelectionParameters;
  player.isPlayingAd = true;
  player.moveTo(ladder(480, 240, 144));
  expect(trackOptions(player, 'video')).toEqual([]);
  expect(player.trackSelectionParameters).toBe(picked);
  player.isPlayingAd = false;
  player.moveTo(ladder(1080, 720, 360));
  expect(player.override().trackIndices).toEqual([1]);
});
