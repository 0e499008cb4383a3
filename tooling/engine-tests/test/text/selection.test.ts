import type { Format, TrackSelectionParameters } from '@exoweb/common';
import { DefaultTrackSelector } from '@exoweb/exoplayer';
import { expect, test } from 'vitest';

/** Selects among groups of one format each, and gives the ids chosen. */
function select(groups: readonly (readonly [string, Partial<Format>, number?])[], parameters = {}) {
  const candidates = groups.map(([id, { type = 'text', ...format }, rendererIndex = 0]) => ({
    group: { id, type, formats: [{ type, codec: 'any', ...format }] },
    rendererIndex,
    support: ['supported' as const],
  }));
  return new DefaultTrackSelector().selectTracks(candidates, parameters).map(({ group }) => group.id);
}

/** A track is its language, then any of `default`, `forced` and `caption`. The sound is in English. */
test.for<[string[], TrackSelectionParameters, string | undefined]>([
  [['en', 'fr'], {}, undefined],
  [['en', 'fr default'], {}, 'fr default'],
  [['en default', 'fre'], { preferredTextLanguages: ['fr'] }, 'fre'],
  [['en', 'fr'], { preferredTextLanguages: ['de'] }, undefined],
  [['en', 'fr default'], { preferredTextLanguages: ['de'] }, 'fr default'],
  [['fr forced', 'en forced', 'en'], { preferredTextLanguages: ['de'] }, 'en forced'],
  [['fr forced'], {}, undefined],
  [['und forced', 'eng forced'], {}, 'eng forced'],
  [['und forced'], {}, 'und forced'],
  [['en forced default', 'en-US'], { preferredTextLanguages: ['en'] }, 'en-US'],
  [['fr forced', 'en'], { preferredTextLanguages: ['fr', 'en'] }, 'en'],
  [['en caption', 'en'], { preferredTextLanguages: ['en'] }, 'en'],
  [['en', 'en caption'], { preferredTextLanguages: ['en'], preferredTextRoles: ['caption'] }, 'en caption'],
  [['fr caption', 'en', 'en caption'], { preferredTextRoles: ['caption'] }, 'en caption'],
  [['fr caption'], { preferredTextLanguages: ['en'], preferredTextRoles: ['caption'] }, undefined],
  [['fr default', 'en forced'], { preferredTextLanguages: ['fr'], showsOnlyForcedText: true }, 'en forced'],
  [['fr default', 'fr forced'], { showsOnlyForcedText: true }, undefined],
  [['en default', 'en forced'], { disabledTrackTypes: ['text'] }, undefined],
])('of %j, %j selects %s', ([tracks, parameters, expected]) => {
  const groups = tracks.map((name) => {
    const [language, ...flags] = name.split(' ');
    const roles = flags.filter((flag) => flag === 'caption');
    return [
      name,
      { language, roles, isDefault: flags.includes('default'), isForced: flags.includes('forced') },
    ] as const;
  });
  expect(select([['sound', { type: 'audio', language: 'en' }, 1], ...groups], parameters)[1]).toBe(expected);
});

test('each metadata renderer gets one group', () => {
  const type = 'metadata';
  expect(
    select([
      ['a', { type }, 0],
      ['b', { type }, 1],
      ['c', { type }, 0],
    ]),
  ).toEqual(['a', 'b']);
});

test('an image is selected only where there is no video', () => {
  const groups = [
    ['image', { type: 'image' }, 0],
    ['video', { type: 'video' }, 1],
  ] as const;
  expect([select(groups), select(groups, { disabledTrackTypes: ['video'] })]).toEqual([['video'], ['image']]);
});
