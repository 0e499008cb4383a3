const MAX_LENGTH = 200;

/** Names a resource in a message: without credentials, query or fragment, which may hold secrets, or inline data. */
export function describeUri(uri: string): string {
  const name = /^\s*data:/i.test(uri)
    ? `${uri.split(',', 1)[0]},…`
    : uri
        .replace(/^([^/?#]*\/\/)[^/?#]*@/, '$1')
        .replace(/\?.*/s, '?…')
        .replace(/#.*/s, '');
  return name.length > MAX_LENGTH ? `${name.slice(0, MAX_LENGTH / 2)}…${name.slice(-MAX_LENGTH / 2)}` : name;
}
