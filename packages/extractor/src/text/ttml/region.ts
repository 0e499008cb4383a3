import type { Cue, CueAnchor, CueStyle } from '@exoweb/common';
import { parseColor } from '../parsing/color';
import type { Axis, Plane } from './lengths';
import { inheritStyle, type Properties } from './styles';

/** An area of the picture that content flows into. */
export interface Region {
  readonly properties: Properties;
  /** What its text inherits. */
  readonly style: CueStyle;
  /** In fractions of the picture. Absent if the document does not place it, or in units that cannot be measured. */
  readonly area: { readonly origin: Pair; readonly extent: Pair } | undefined;
}

type Pair = readonly [x: number, y: number];

const ANCHORS: readonly CueAnchor[] = ['start', 'middle', 'end'];

/** Makes the region that has these properties. */
export function regionOf(properties: Properties, plane: Plane): Region {
  const extent = plane.pairOf(properties.extent);
  const origin = plane.pairOf(properties.origin) ?? (extent && readPosition(properties.position, extent, plane));
  const isWhole = properties.displayAlign !== undefined && properties.origin === undefined;
  const [x, y] = origin ?? [0, 0];
  return {
    properties,
    style: inheritStyle({}, { ...properties, backgroundColor: undefined }, plane),
    area: origin || isWhole ? { origin: [x, y], extent: extent ?? [1 - x, 1 - y] } : undefined,
  };
}

/** Where the text of a region goes, when its first paragraph has the properties `paragraph`. */
export function textLayout({ properties, area }: Region, paragraph: Properties): Omit<Cue, 'text'> {
  const { textAlign, multiRowAlign, shear } = { ...properties, ...paragraph };
  const { writingMode = '', displayAlign, backgroundColor = '', zIndex } = properties;
  const vertical = writingMode === 'tblr' ? 'lr' : writingMode.startsWith('tb') ? 'rl' : undefined;
  const windowColor = parseColor(backgroundColor, 255);
  const shearPercent = shear?.endsWith('%') ? Math.max(-100, Math.min(100, parseFloat(shear))) : 0;
  const layout: Omit<Cue, 'text'> = {
    textAlign: (['start', 'center', 'end', 'left', 'right'] as const).find((name) => name === textAlign),
    multiRowAlign: (['start', 'center', 'end'] as const).find((name) => name === multiRowAlign),
    shearDegrees: (shearPercent * 90) / 100 || undefined,
    vertical,
    windowColor: windowColor?.slice(7) === '00' ? undefined : windowColor,
    zIndex: parseInt(zIndex ?? '', 10) || undefined,
  };
  if (!area) return layout;

  const [along, across] = vertical ? ([1, 0] as const) : ([0, 1] as const);
  const step = displayAlign === 'after' ? 2 : displayAlign === 'center' ? 1 : 0;
  // As in WebVTT, lines are measured from the edge where the first one is: the right, for `rl`.
  const start = vertical === 'rl' ? 1 - area.origin[0] - area.extent[0] : area.origin[across];
  return {
    ...layout,
    textAlign: layout.textAlign ?? 'start',
    line: { value: start + (area.extent[across] * step) / 2, unit: 'fraction' },
    lineAnchor: ANCHORS[step],
    position: area.origin[along],
    positionAnchor: 'start',
    size: area.extent[along] > 0 ? area.extent[along] : undefined,
  };
}

/** A cue that fills a region with a picture. */
export function imageCue({ area }: Region, image: NonNullable<Cue['image']>): Cue {
  if (!area) return { text: '', image };
  return {
    text: '',
    image: { ...image, height: area.extent[1] },
    line: { value: area.origin[1], unit: 'fraction' },
    lineAnchor: 'start',
    position: area.origin[0],
    positionAnchor: 'start',
    size: area.extent[0],
  };
}

/** Reads `tts:position`, which works like `background-position` in CSS, as an origin. */
function readPosition(text: string | undefined, extent: Pair, plane: Plane): Pair {
  if (text === undefined) return [0, 0];
  const words = text.split(/\s+/, 4);
  const room = [1 - extent[0], 1 - extent[1]] as const;
  const origin: [number, number] = [room[0] / 2, room[1] / 2];
  const offset = (word: string | undefined, axis: Axis): number | undefined => {
    const fraction = plane.fractionOf(word, axis);
    return fraction !== undefined && word?.endsWith('%') ? fraction * room[axis] : fraction;
  };
  for (const [i, word] of words.entries()) {
    const edge = ['left', 'top', 'right', 'bottom'].indexOf(word);
    if (edge >= 0) {
      const axis = (edge % 2) as Axis;
      const distance = (words.length > 2 ? offset(words[i + 1], axis) : undefined) ?? 0;
      origin[axis] = edge < 2 ? distance : room[axis] - distance;
    } else if (words.length <= 2) origin[i] = offset(word, i as Axis) ?? origin[i]!;
  }
  return origin;
}
