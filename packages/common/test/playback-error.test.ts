import { expect, test } from 'vitest';
import { PlaybackError } from '../src';

test('the message starts with the code, once', () => {
  expect(new PlaybackError('io-timeout', 'no reply').message).toBe('io-timeout: no reply');
  expect(new PlaybackError('io-timeout', 'io-timeout: no reply').message).toBe('io-timeout: no reply');
});

test('from keeps a PlaybackError and wraps anything else', () => {
  const coded = new PlaybackError('io-network', 'reset');
  const cause = new TypeError('oops');
  expect(PlaybackError.from(coded, 'decoding-failed')).toBe(coded);
  expect(PlaybackError.from(cause)).toMatchObject({ code: 'unexpected', message: 'unexpected: oops', cause });
  expect(PlaybackError.from('text', 'decoding-failed').message).toBe('decoding-failed: text');
});

test('from wraps a value that cannot be made into text', () => {
  expect(PlaybackError.from(Object.create(null)).code).toBe('unexpected');
});

test('an error survives JSON, with its cause as text', () => {
  const details = { uri: 'a.mp4', httpStatus: 404, cause: new Error('beneath') };
  const error = new PlaybackError('io-bad-http-status', 'not found', details);
  const copy = PlaybackError.fromJSON(JSON.parse(JSON.stringify(error)));
  expect(copy).toBeInstanceOf(PlaybackError);
  expect(copy.toJSON()).toEqual(error.toJSON());
  expect(copy).toMatchObject({ name: 'PlaybackError', httpStatus: 404, cause: 'beneath', stack: error.stack });
});
