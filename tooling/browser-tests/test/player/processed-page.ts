import { ChannelMappingProcessor } from '@exoweb/exoplayer';
import { create } from './player-page';

export * from './player-page';

const scale = (gain) => ({
  reset() {},
  process: (chunk) => [{ ...chunk, channels: chunk.channels.map((channel) => channel.map((value) => value * gain)) }],
  drain: () => [],
});

/** A player whose sound is scaled, and then put on the right alone, before the default processors. */
export function createProcessed(gain) {
  const toRight = new ChannelMappingProcessor({ mappings: { 2: [[0, 0], 0] } });
  const configure = (builder, defaults) => {
    const audioProcessors = [scale(gain), toRight, ...defaults.audioProcessors];
    builder.setRenderersFactory(() => defaults.createRenderers({ audioProcessors }));
  };
  create({ engine: { configure } });
}
