import { part, setText } from '../dom';
import { fill } from '../strings';
import type { Binding, ViewPart } from '../view-part';

/** The item's title. A screen reader hears of each one after the first. */
export function createTitle(view: Element): ViewPart {
  const element = part('div', 'title');
  element.dir = 'auto';
  return {
    element,
    bind({ player, strings, watch, announce }: Binding): void {
      let lastTitle: string | undefined;
      watch(() => {
        const title = player.mediaMetadata.title ?? view.getAttribute('media-title') ?? player.mediaMetadata.station;
        setText(element, title ?? '');
        if (title && lastTitle && title !== lastTitle) announce(fill(strings.nowPlaying, { title }));
        lastTitle = title ?? lastTitle;
      });
    },
  };
}
