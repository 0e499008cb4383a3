import { SmoothStreamingMediaSource } from '@exoweb/source-smoothstreaming';
import { HlsRig } from '../hls/hls-rig';

/** The engine on a Smooth Streaming source. Any path that `files` lacks is a fixture's. */
export function smoothRig(item, options) {
  return new HlsRig(item, { ...options, Source: SmoothStreamingMediaSource });
}
