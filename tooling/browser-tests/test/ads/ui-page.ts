import { allPlayerCommands, initialPlayerState, SimpleBasePlayer, SingleWindowTimeline } from '@exoweb/common';

export * from '../ui/view-page';
export { handlers, told } from '../ui/session-page';

/** Addresses that a click would have opened in another tab. */
export const opened = [];
document.addEventListener('click', (event) => {
  const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
  if (!link) return;
  opened.push(`${link.pathname} ${link.target} ${link.rel}`);
  event.preventDefault();
});

/** A player that stands still in a state of the test's making. */
export function standIn(window, state) {
  const timeline = new SingleWindowTimeline({ mediaItem: { uri: 'staged' }, ...window });
  return new (class extends SimpleBasePlayer {
    getState() {
      return {
        ...initialPlayerState,
        supportedCommands: allPlayerCommands,
        playbackState: 'ready',
        timeline,
        ...state,
      };
    }
    handleRequest() {}
  })();
}
