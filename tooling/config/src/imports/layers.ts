const ENGINE: readonly string[] = ['common', 'webm-parser', 'datasource', 'extractor', 'exoplayer'];
const PLUGIN: readonly string[] = ['common', 'exoplayer'];

const PARTS: Readonly<Record<string, readonly string[]>> = {
  common: [],
  'webm-parser': [],
  datasource: ['common'],
  extractor: ['common', 'webm-parser'],
  exoplayer: ['common', 'webm-parser', 'datasource', 'extractor'],
  'source-hls': ENGINE,
  'source-dash': ENGINE,
  'source-smoothstreaming': ENGINE,
  'decoder-webcodecs': PLUGIN,
  'decoder-ac3': PLUGIN,
  output: PLUGIN,
  worker: ['common'],
  'ads-vast': ['common', 'datasource', 'exoplayer'],
  ui: ['common'],
};

/** For each folder under `packages/`, the Exoweb packages that it may import. */
export const LAYERS: Readonly<Record<string, readonly string[]>> = {
  ...PARTS,
  player: Object.keys(PARTS),
  'test-utils': ['common', 'datasource', 'extractor', 'exoplayer'],
};

/** Packages that may not depend on a library either. */
export const SELF_CONTAINED: readonly string[] = ['common', 'webm-parser'];
