import { DefaultMediaSourceFactory, MetadataRenderer } from '@exoweb/exoplayer';
import { defaultMetadataFormats } from '@exoweb/extractor';
import { CapturingRenderer, FakeClock, testPlayer } from '@exoweb/test-utils';

/** Importing takes real time, which a FakeClock does not wait for. */
export const loadedMetadataFormats = await Promise.all(
  defaultMetadataFormats.map(async (format) => {
    const parser = await format.load();
    return { ...format, load: async () => parser };
  }),
);

/** A player that records each timed event with where playback was when it fired. */
export function metadataPlayer(items, options) {
  const { clock = new FakeClock(), metadataFormats = loadedMetadataFormats, renderers = [], ...sources } = options;
  const audio = new CapturingRenderer('audio');
  const rig = testPlayer(items, {
    clock,
    renderers: [audio, new MetadataRenderer({ metadataFormats }), ...renderers],
    configure: (builder) => builder.setMediaSourceFactory(new DefaultMediaSourceFactory(sources)),
  });
  const { player } = rig;
  const [events, warnings, states] = [[], [], []];
  player.on('timedMetadata', (event) =>
    events.push({ ...event, item: player.currentMediaItemIndex, atMs: player.currentPositionMs }),
  );
  player.on('warning', (warning) => warnings.push(warning));
  player.on('playbackState', (state) => states.push(state));
  return { ...rig, audio, events, warnings, states };
}
