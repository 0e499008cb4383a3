import type { MediaItem } from '@exoweb/common';
import type { Sample, SampleGroup } from './sample';

const TITLE: string = 'A Day at the Lake';

const clipOf = (startMs: number, endMs: number): MediaItem => ({
  uri: 'media/film/index.mpd',
  clip: { startMs, endMs },
});

/** What the page opens with. */
export const FILM: Sample = {
  title: TITLE,
  summary: 'Adaptive HLS, chapters, subtitles',
  description: 'Three qualities up to 720p. Drag the bandwidth slider and watch the player adapt.',
  pictureSecond: 15,
  poster: 'media/film/poster.jpg',
  items: [
    {
      uri: 'media/film/index.m3u8',
      subtitles: [
        { uri: 'media/film/en.vtt', language: 'en', isDefault: true },
        { uri: 'media/film/fr.vtt', language: 'fr' },
      ],
      metadata: {
        title: TITLE,
        storyboardUri: 'media/film/storyboard.vtt',
        chapters: [
          { title: 'Morning', startMs: 0 },
          { title: 'Afternoon', startMs: 8000 },
          { title: 'Dusk', startMs: 14_000 },
          { title: 'Night', startMs: 20_000 },
        ],
      },
    },
  ],
};

/** The samples that are made of the demo's own film and music. */
export const SHOWCASE: readonly SampleGroup[] = [
  {
    title: 'On demand',
    samples: [
      FILM,
      {
        title: 'Adaptive DASH',
        summary: 'The same files, another manifest',
        description: 'This one has no storyboard, so the time bar’s previews are decoded from the film itself.',
        pictureSecond: 7,
        items: [{ uri: 'media/film/index.mpd', metadata: { title: `${TITLE} (DASH)` } }],
      },
      {
        title: 'Gapless album',
        summary: 'One piece, cut into three files',
        description: 'The cuts fall in the middle of held notes. The artist and the cover come from the files’ tags.',
        pictureSecond: 22,
        items: ['First Stars', 'Green Curtain', 'Before the Thaw'].map((title, index) => ({
          uri: `media/album/${index + 1}.opus`,
          metadata: { title },
        })),
      },
      {
        title: 'Clips joined into one',
        summary: 'Three cuts, one time bar',
        description: 'Each cut is exact to the frame, though none is on a keyframe.',
        pictureSecond: 17,
        setup: `// In the worker, for an item with parts:
new SingleWindowConcatenatingMediaSource({
  mediaItem,
  parts: mediaItem.parts.map((part) => ({
    source: factory.createMediaSource(part),
  })),
});`,
        items: [
          {
            uri: 'trailer',
            parts: [clipOf(21_500, 24_500), clipOf(6500, 9500), clipOf(13_500, 17_500)],
            metadata: { title: 'Trailer' },
          },
        ],
      },
      {
        title: 'Ads',
        summary: 'Before, during and after, from VMAP',
        description: 'The one in the middle can be skipped. Seek over it and it plays first; seek back and it is gone.',
        pictureSecond: 10,
        items: [
          {
            uri: 'media/film/index.m3u8',
            ads: { tagUri: 'media/ads/breaks.xml' },
            metadata: { title: `${TITLE} (with ads)` },
          },
        ],
      },
      {
        title: 'Slideshow',
        summary: 'Images and video in one playlist',
        pictureSecond: 3,
        items: [
          { uri: 'media/film/day.webp', imageDurationMs: 3000 },
          { uri: 'media/film/poster.jpg', imageDurationMs: 3000 },
          { ...clipOf(16_000, 22_000), metadata: { title: 'Nightfall' } },
          { uri: 'media/film/night.webp', imageDurationMs: 3000 },
        ],
      },
    ],
  },
  {
    title: 'Live',
    samples: [
      ...(
        [
          ['Live HLS', 'A minute to seek back in', 'live/index.m3u8', 0],
          ['Live DASH', 'A minute to seek back in', 'live/index.mpd', 12],
          ['Low-latency HLS', 'Parts of half a second', 'low-latency/index.m3u8', 25],
          ['Low-latency DASH', 'Segments sent as they are made', 'low-latency/index.mpd', 29],
        ] as const
      ).map(([title, summary, path, pictureSecond]) => ({
        title,
        summary,
        description: 'The server packages the film as you watch. The line under the player gives the delay.',
        pictureSecond,
        items: [{ uri: `media/${path}`, metadata: { title } }],
      })),
      {
        title: 'Internet radio',
        summary: 'Endless MP3 with ICY titles',
        description: 'The station sends a new title every eight seconds.',
        pictureSecond: 19,
        items: [{ uri: 'media/radio', metadata: { artworkUri: 'media/album/cover.jpg' } }],
      },
    ],
  },
];
