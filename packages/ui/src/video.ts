export { SubtitleView } from './subtitles/subtitle-view';
export { ExoVideoElement } from './video/exo-video-element';
export { PlayerMediaElement } from './video/player-media-element';
