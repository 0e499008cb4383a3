import {
  ConcatenatingMediaSource,
  DefaultMediaSourceFactory,
  FilteringMediaSource,
  LoopingMediaSource,
  MergingMediaSource,
  SilenceMediaSource,
  SingleWindowConcatenatingMediaSource,
} from '@exoweb/exoplayer';

const compositions = {
  joined: (file) =>
    new SingleWindowConcatenatingMediaSource({
      parts: [
        { source: file('slow/h264-aac.mp4', 800, 1400) },
        { source: new SilenceMediaSource({ durationMs: 250 }) },
        { source: file('slow/vp9-opus.webm', 800, 1200) },
      ],
    }),
  dubbed: (file) => {
    const pictures = new FilteringMediaSource({ source: file('slow/h264-aac.mp4', 200, 2000), trackTypes: ['video'] });
    const sources = [pictures, file('opus.webm', 1800, 2200)];
    const source = new MergingMediaSource({ sources, alignsWindows: true, clipsToShortest: true });
    return new ConcatenatingMediaSource({ sources: [new LoopingMediaSource({ source, count: 2 })] });
  },
};

/** Plays the composition that an item's `id` names. */
export const composingSetup = {
  configure(builder, defaults) {
    const files = new DefaultMediaSourceFactory(defaults);
    const file = (path, startMs, endMs) =>
      files.createMediaSource({ uri: new URL(`/media/${path}`, location.href).href, clip: { startMs, endMs } });
    builder.setMediaSourceFactory({ createMediaSource: ({ id }) => compositions[id](file) });
  },
};
