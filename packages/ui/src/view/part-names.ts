/** Every name that a view answers to in `::part()`. */
export const PART_NAMES: readonly string[] = `
  top-bar title scrim control-bar control start-button play-button previous-button next-button volume mute-button
  volume-slider time chapter live-button shuffle-button repeat-button pip-button fullscreen-button
  spinner pill sound-prompt error error-message error-code retry-button
  poster cue cue-text cue-image
  audio-screen artwork track-title artist album
  time-bar time-bar-rail time-bar-buffered time-bar-pointed time-bar-played time-bar-thumb time-bar-ad-marker
  time-bar-preview time-bar-picture time-bar-chapter time-bar-time
  ad-countdown ad-link skip-ad-button
  settings-button subtitles-button menu menu-item feedback shortcuts-dialog close-button
`
  .trim()
  .split(/\s+/);
