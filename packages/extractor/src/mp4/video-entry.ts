import type { ColorInfo, Format, Protection } from '@exoweb/common';
import { parseAv1Config } from '../codecs/av1';
import { parseAvcConfig } from '../codecs/avc';
import { parseHevcConfig } from '../codecs/hevc';
import { colorInfo, type VideoConfig } from '../codecs/video-config';
import { parseVp9Config } from '../codecs/vp9';
import { unlessMalformed } from '../io/malformed';
import { detach, findBox, listBoxes, printable, readerOf, required, type Box } from './boxes';
import { readEsds } from './esds';
import { readBitrate, readProtection, type SampleDescription } from './sample-description';

type Size = Pick<Format, 'width' | 'height'>;

/** Reads a visual sample entry. */
export function readVideoEntry(entry: Box, systems: Protection['systems']): SampleDescription {
  const reader = readerOf(entry).skip(24);
  const size = { width: reader.uint16(), height: reader.uint16() };
  const children = listBoxes(reader.skip(50).bytes(), 'stop');
  const { type, protection, key } = readProtection(entry.type, children, systems);
  const { pixelAspectRatio: codecRatio, color: codecColor, ...codec } = readCodec(type, children, size);
  // The container's word overrides the codec's.
  const pixelAspectRatio = unlessMalformed(() => readPixelAspectRatio(children)) ?? codecRatio ?? 1;
  const color = { ...codecColor, ...unlessMalformed(() => readColor(children)) };
  return {
    format: {
      type: 'video',
      ...size,
      ...codec,
      ...readBitrate(children),
      ...(pixelAspectRatio !== 1 && { pixelAspectRatio }),
      ...(Object.keys(color).length > 0 && { color }),
      ...(protection && { protection }),
    },
    key,
  };
}

function readCodec(type: string, children: readonly Box[], size: Size): VideoConfig & Pick<Format, 'description'> {
  const child = (name: string): Box => required(findBox(children, name), name);
  switch (type) {
    case 'avc1':
    case 'avc3':
      return { ...parseAvcConfig(child('avcC').body, type), description: detach(child('avcC').body) };
    case 'hvc1':
    case 'hev1':
      return { ...parseHevcConfig(child('hvcC').body, type), description: detach(child('hvcC').body) };
    case 'av01':
      return parseAv1Config(child('av1C').body);
    case 'vp08':
      return { codec: 'vp8' };
    case 'vp09':
      return parseVp9Config(child('vpcC').body, size);
    case 'mp4v': {
      const objectType = unlessMalformed(() => readEsds(child('esds')).objectType);
      return { codec: objectType === undefined ? type : `${type}.${objectType.toString(16).padStart(2, '0')}` };
    }
    default:
      return { codec: printable(type).trim() };
  }
}

function readPixelAspectRatio(children: readonly Box[]): number | undefined {
  const pasp = findBox(children, 'pasp');
  if (!pasp) return undefined;
  const reader = readerOf(pasp);
  const ratio = reader.uint32() / reader.uint32();
  return ratio > 0 && Number.isFinite(ratio) ? ratio : undefined;
}

function readColor(children: readonly Box[]): ColorInfo | undefined {
  // Another colr box may hold an ICC profile.
  for (const colr of children.filter(({ type }) => type === 'colr')) {
    const reader = readerOf(colr);
    const kind = reader.fourCc();
    if (kind !== 'nclx' && kind !== 'nclc') continue;
    const [primaries, transfer, matrix] = [reader.uint16(), reader.uint16(), reader.uint16()];
    // Some cameras write nclx without its last byte.
    const isFullRange = kind === 'nclx' && reader.bytesLeft > 0 ? reader.uint8() >= 0x80 : undefined;
    return colorInfo(primaries, transfer, matrix, isFullRange);
  }
  return undefined;
}
