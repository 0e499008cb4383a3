import type { Cue, CueAnchor } from '@exoweb/common';

/** The fields of a cue that place it. */
export type Layout = Omit<Cue, 'text' | 'spans'>;

/** The height of a region's line, as a fraction of the picture's. */
const REGION_LINE_HEIGHT = 0.06;

/** With the names that drafts of the standard had. */
const ANCHORS: ReadonlyMap<string | undefined, CueAnchor> = new Map<string, CueAnchor>([
  ['start', 'start'],
  ['left', 'start'],
  ['line-left', 'start'],
  ['center', 'middle'],
  ['middle', 'middle'],
  ['end', 'end'],
  ['right', 'end'],
  ['line-right', 'end'],
]);

/** Reads the settings of a REGION block. Its cues stand on the region's bottom edge. */
export function readRegion(source: string): { readonly id: string; readonly layout: Layout } {
  const settings = settingsOf(source);
  const point = (name: string): readonly [number, number] => {
    const [x, y] = (settings.get(name) ?? '').split(',', 2).map(fractionOf);
    return x === undefined || y === undefined ? [0, 1] : [x, y];
  };
  const size = fractionOf(settings.get('width')) ?? 1;
  const height = Number(/^\d{1,3}$/.exec(settings.get('lines') ?? '')?.[0] ?? 3) * REGION_LINE_HEIGHT;
  const [anchorX, anchorY] = point('regionanchor');
  const [x, y] = point('viewportanchor');
  return {
    id: settings.get('id') ?? '',
    layout: {
      line: { value: Math.min(1, y + (1 - anchorY) * height), unit: 'fraction' },
      lineAnchor: 'end',
      position: x - anchorX * size,
      positionAnchor: 'start',
      size,
    },
  };
}

/** Reads what follows the times of a cue. A setting that cannot be read has no effect. */
export function readCueSettings(source: string, regions: ReadonlyMap<string, Layout>): Layout {
  const settings = settingsOf(source);
  const align = settings.get('align')?.replace('middle', 'center');
  const textAlign = (['start', 'center', 'end', 'left', 'right'] as const).find((name) => name === align);
  const vertical = (['rl', 'lr'] as const).find((name) => name === settings.get('vertical'));
  const line = readLine(settings.get('line') ?? '');
  const size = fractionOf(settings.get('size'));
  const region = settings.has('region') ? regions.get(settings.get('region')!) : undefined;
  if (region && !vertical && !line.line && (size ?? 1) === 1) return { ...region, textAlign };

  const [positionText, anchorName] = (settings.get('position') ?? '').split(',', 2);
  const given = fractionOf(positionText);
  const alignAnchor = ANCHORS.get(textAlign) ?? 'middle';
  if (given === undefined && size === undefined && alignAnchor === 'middle') return { ...line, textAlign, vertical };
  const positionAnchor = (given === undefined ? undefined : ANCHORS.get(anchorName)) ?? alignAnchor;
  const position = given ?? { start: 0, middle: 0.5, end: 1 }[alignAnchor];
  const room = { start: 1 - position, middle: 2 * Math.min(position, 1 - position), end: position }[positionAnchor];
  // A box with no room would hide its text.
  return { ...line, textAlign, vertical, position, positionAnchor, size: Math.min(size ?? 1, room) || undefined };
}

function readLine(setting: string): Layout {
  const [value = '', anchorName] = setting.split(',', 2);
  const fraction = fractionOf(value);
  if (fraction !== undefined)
    return { line: { value: fraction, unit: 'fraction' }, lineAnchor: ANCHORS.get(anchorName) };
  return /^-?\d{1,6}(?:\.\d+)?$/.test(value) ? { line: { value: Number(value), unit: 'lines' } } : {};
}

function settingsOf(source: string): Map<string, string> {
  const settings = new Map<string, string>();
  for (const word of source.split(/\s+/)) {
    const colon = word.indexOf(':');
    // A comma between digits is a decimal point, except between the two percentages of an anchor.
    if (colon > 0) settings.set(word.slice(0, colon), word.slice(colon + 1).replace(/(\d),(?=\d)/, '$1.'));
  }
  return settings;
}

function fractionOf(text: string | undefined): number | undefined {
  const percent = /^\d+(?:\.\d+)?%$/.test(text ?? '') ? parseFloat(text!) : NaN;
  return percent <= 100 ? percent / 100 : undefined;
}
