import type { MediaMetadata } from '@exoweb/common';
import { unlessMalformed } from '../io/malformed';
import { AmfReader, type AmfValue } from './amf';
import type { Tag } from './tag-reader';

/** What `onMetaData` states. None of it has been checked against the media. */
export interface Stated {
  readonly durationUs?: number | undefined;
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  readonly frameRate?: number | undefined;
  /** Rising in both, with decode times. */
  readonly keyframes?: readonly { readonly timestampMs: number; readonly position: number }[];
  readonly metadata?: MediaMetadata;
}

const SCRIPT_TAG: number = 18;
const MAX_SECONDS: number = 2 ** 32 / 1000;
const MAX_PICTURE_SIDE: number = 65_536;
const MAX_FRAME_RATE: number = 500;

/** `undefined` unless the tag is `onMetaData`. Of a damaged one, what comes before the damage is used. */
export function readStated({ type, body }: Tag): Stated | undefined {
  if (type !== SCRIPT_TAG) return undefined;
  const reader = new AmfReader(body);
  const readName = (): AmfValue => unlessMalformed(() => reader.read());
  const name = readName();
  // A recording of RTMP may keep the command that the data came in.
  if ((name === '@setDataFrame' ? readName() : name) !== 'onMetaData') return undefined;
  const properties = new Map<string, AmfValue>();
  unlessMalformed(() => reader.read(properties));
  const number = (key: string, max: number): number | undefined => {
    const value = properties.get(key);
    return typeof value === 'number' && value > 0 && value <= max ? value : undefined;
  };
  const text = (key: string): string => {
    const value = properties.get(key);
    return typeof value === 'string' ? value.trim() : '';
  };
  const seconds = number('duration', MAX_SECONDS);
  const [title, artist, albumTitle] = [text('title'), text('artist'), text('album')];
  return {
    durationUs: seconds && Math.round(seconds * 1e6),
    width: number('width', MAX_PICTURE_SIDE),
    height: number('height', MAX_PICTURE_SIDE),
    frameRate: number('framerate', MAX_FRAME_RATE),
    keyframes: readKeyframes(properties.get('keyframes')),
    metadata: { ...(title && { title }), ...(artist && { artist }), ...(albumTitle && { albumTitle }) },
  };
}

function readKeyframes(index: AmfValue): NonNullable<Stated['keyframes']> {
  const list = (key: string): readonly unknown[] => {
    const values: unknown = index instanceof Map && index.get(key);
    return Array.isArray(values) ? values : [];
  };
  const positions = list('filepositions');
  const keyframes: { timestampMs: number; position: number }[] = [];
  list('times').forEach((seconds, i) => {
    const position = positions[i];
    if (typeof seconds !== 'number' || typeof position !== 'number' || !Number.isSafeInteger(position)) return;
    const timestampMs = Math.round(seconds * 1000);
    const last = keyframes.at(-1) ?? { timestampMs: -1, position: 0 };
    const isRising = timestampMs > last.timestampMs && position > last.position;
    if (isRising && seconds <= MAX_SECONDS) keyframes.push({ timestampMs, position });
  });
  return keyframes;
}
