import type { IcyEntry, Sample } from '@exoweb/common';

/** Reads a block such as `StreamTitle='Guns N' Roses - Patience';StreamUrl='';`, padded with zeros. */
export function parseIcy({ data }: Pick<Sample, 'data'>): IcyEntry[] {
  const end = data.indexOf(0);
  const text = decode(end < 0 ? data : data.subarray(0, end)).trim();
  if (!text) return [];
  // Nothing is escaped, so a value ends only where the next field starts, or with the block.
  const fields = new Map<string, string>();
  for (const field of text.replace(/'(\s?;)?$/, '').split(/'; ?(?=\w{1,64}=')/)) {
    const [, name, value] = /^(\w{1,64})='(.*)/s.exec(field) ?? [];
    if (name && !fields.has(name.toLowerCase())) fields.set(name.toLowerCase(), value!);
  }
  return [{ type: 'icy', title: fields.get('streamtitle'), url: fields.get('streamurl'), text }];
}

/** No encoding is declared. Text in Latin-1 is almost never valid UTF-8. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
