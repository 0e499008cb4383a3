/** An optional root or origin, a path with no dot segment, and a query, none of which the URL parser would rearrange. */
const PLAIN_URI: RegExp =
  /^(\/|https?:\/\/(?:[a-z][a-z\d-]*\.)*[a-z][a-z\d-]*\/)?(?![ /])(?!.*(?:\/\.|%2[eE]| $))((?!\.)[\w .~%()+,=&@!$'/\u00a0-\ud7ff-]+)(\?[\w.~%()+,=&@!$/:-]*)?$/;
const NEEDS_ESCAPE: RegExp = /[^!-~]+/g;

let known: { readonly base: string; readonly root: string; readonly folder: string } | undefined;

/**
 * Gives what `new URL(uri, base).href` does, and throws as it does. Plain URIs are joined as text: in a browser the
 * parser takes longer over a long playlist than all the rest of setting it.
 */
export function resolveUri(uri: string, base: string): string {
  const match = base.startsWith('http') ? PLAIN_URI.exec(uri) : null;
  if (!match || match[1]?.includes('xn--')) return new URL(uri, base).href;
  if (known?.base !== base) known = { base, root: new URL('/', base).href, folder: new URL('.', base).href };
  const { 1: start, 2: path, 3: query = '' } = match;
  return (start === '/' ? known.root : (start ?? known.folder)) + path!.replace(NEEDS_ESCAPE, encodeURI) + query;
}
