import { DefaultMediaSourceFactory, SingleWindowConcatenatingMediaSource, type MediaSource } from '@exoweb/exoplayer';
import { servePlayer } from '@exoweb/player/worker';
import type { DemoItem } from './samples/sample';

// The default engine, but that an item with `parts` plays them as one.
servePlayer({
  configure(builder, defaults): void {
    const sources = new DefaultMediaSourceFactory(defaults);
    builder.setMediaSourceFactory({
      createMediaSource(mediaItem: DemoItem): MediaSource {
        const parts = mediaItem.parts?.map((part) => ({
          source: sources.createMediaSource({
            ...part,
            uri: new URL(part.uri, location.href).href,
            subtitles: mediaItem.subtitles,
          }),
        }));
        return parts
          ? new SingleWindowConcatenatingMediaSource({ mediaItem, parts })
          : sources.createMediaSource(mediaItem);
      },
    });
  },
});
