import { SmoothStreamingMediaSource } from '@exoweb/source-smoothstreaming';
import { HlsRig } from '../hls/hls-rig';

/** The engine on a Smooth Streaming source. Any path that `files` lacks is a fixture's. */
export function smoothRig(item, options) {
  return new HlsRig(item, { ...options, Source: SmoothStreamingMediaSource });
}

export const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

export const box = (type, ...parts) =>
  Buffer.concat([words(8 + Buffer.concat(parts).length), Buffer.from(type), ...parts]);

/** A fragment of one sample, two seconds long, with no time of its own. `boxes` go in its `traf`. */
export function fragmentOf(data, ...boxes) {
  const moof = (offset) =>
    box(
      'moof',
      box('traf', box('tfhd', words(0, 9)), box('trun', words(0x301, 1, offset, 2e7, data.length)), ...boxes),
    );
  return Buffer.concat([moof(moof(0).length + 8), box('mdat', data)]);
}
