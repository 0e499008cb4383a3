import type { DataSpec } from '@exoweb/datasource';
import type { CmcdKey, CmcdOptions } from './cmcd-options';

/** The values for one request, already rounded. What is absent or false is not sent. */
export type CmcdData = Readonly<Partial<Record<CmcdKey, string | number | boolean>>>;

const HEADERS: Readonly<Record<string, readonly CmcdKey[]>> = {
  'CMCD-Object': ['br', 'd', 'ot', 'tb'],
  'CMCD-Request': ['bl', 'dl', 'mtp', 'su'],
  'CMCD-Session': ['cid', 'pr', 'sf', 'sid', 'st'],
  'CMCD-Status': ['bs'],
};
const ALL_KEYS: readonly CmcdKey[] = Object.values(HEADERS).flat().sort();

/** Gives a request that carries the data. */
export function attachCmcd(spec: DataSpec, data: CmcdData, { transport, keys = ALL_KEYS }: CmcdOptions): DataSpec {
  const encode = (group: readonly CmcdKey[]): string =>
    group.flatMap((key) => (keys.includes(key) ? encodePair(key, data[key]) : [])).join(',');
  if (transport === 'headers') {
    const headers = Object.entries(HEADERS).map(([name, group]) => [name, encode(group)] as const);
    return { ...spec, headers: { ...spec.headers, ...Object.fromEntries(headers.filter(([, value]) => value)) } };
  }
  const payload = encode(ALL_KEYS);
  return payload ? { ...spec, uri: withPayload(spec.uri, payload) } : spec;
}

function encodePair(key: CmcdKey, value: CmcdData[CmcdKey]): string[] {
  if (value === undefined || value === false || (typeof value === 'number' && !Number.isFinite(value))) return [];
  if (value === true) return [key];
  const isString = key === 'cid' || key === 'sid';
  return [isString ? `${key}="${String(value).replace(/["\\]/g, '\\$&')}"` : `${key}=${value}`];
}

/** The rest of the query stays as it is, byte for byte, as it may be signed. A payload from a redirect is replaced. */
function withPayload(uri: string, payload: string): string {
  const [, path = '', query, fragment = ''] = /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(uri)!;
  const others = query ? query.split('&').filter((pair) => !pair.startsWith('CMCD=')) : [];
  return `${path}?${[...others, `CMCD=${encodeURIComponent(payload)}`].join('&')}${fragment}`;
}
