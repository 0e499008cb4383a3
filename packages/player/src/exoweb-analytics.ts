export { logEvents, trackPlaybackStats } from '@exoweb/exoplayer/analytics';
