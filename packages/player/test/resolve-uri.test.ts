import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveUri } from '../src/page/resolve-uri';

const outcome = (resolve: () => string) => {
  try {
    return resolve();
  } catch {
    return 'refused';
  }
};

test('a URI resolves as it does with the URL parser', () => {
  const start = fc.constantFrom(
    '',
    '',
    '/',
    '//',
    'https://cdn.example/',
    'http://CDN.example:80/',
    'http://1/',
    'http://xn--a/',
  );
  const plain = fc.constantFrom('a', 'Track 1', '.mp3', '/', 'é', '曲', '%20', '?x=1', "'", '(2)');
  const odd = fc.constantFrom(...' .:?#\\\t\n%@^|`\u00a0', '..', '%2e', '%2E', '😀', '\ud800');
  const uri = fc.tuple(start, fc.array(fc.oneof(plain, plain, plain, odd), { maxLength: 5 }));
  const base = fc.constantFrom(
    'https://a.example/b/c.html?d/e#f',
    'http://u:p@localhost:8080/',
    'about:blank',
    'file:///a/b',
  );
  fc.assert(
    fc.property(uri, base, ([head, tail], base) => {
      const text = head + tail.join('');
      expect(outcome(() => resolveUri(text, base))).toBe(outcome(() => new URL(text, base).href));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
