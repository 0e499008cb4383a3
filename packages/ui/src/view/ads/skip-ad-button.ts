import { usToMs } from '@exoweb/common';
import { h, icon, part, setAttribute, setShown, setText } from '../dom';
import { icons } from '../icons';
import { fill } from '../strings';
import type { Binding, ViewPart } from '../view-part';
import { adKeyOf, countDown } from './countdown';

const styles: string = `
.skip-ad-button {
  z-index: 1; flex: none; align-self: end; gap: .2em; margin: 0 calc(var(--gutter) + 6px) 4px; padding: 0 .8em 0 1.2em;
  direction: ltr; font-variant-numeric: tabular-nums; white-space: nowrap;
}
.skip-ad-button[aria-disabled='true'] { padding: 0 1.2em; color: inherit; background: var(--panel); font-weight: 500; cursor: default; }
.skip-ad-button[aria-disabled='true'] .icon { display: none; }
@container view (width < 480px) or (height < 300px) { [ad][centred] :is(.previous-button, .next-button) { display: none; } }
@container view (width < 300px) { .skip-ad-button[aria-disabled] { padding: 0 .9em; } .skip-ad-button .icon { display: none; } }
`;

/** Counts down to where an ad may be skipped, and then skips it. It can take the focus while it waits. */
export function createSkipAdButton(): ViewPart {
  const label = h('span');
  label.dir = 'auto';
  const element = part('button', 'pill skip-ad-button', label, icon(icons.next));
  element.hidden = true;
  return {
    element,
    styles,
    bind(binding: Binding): void {
      const { player, strings, locale, signal, announce } = binding;
      const getOffsetMs = (): number | undefined => {
        if (!player.availableCommands.has('skipAd')) return undefined;
        const offsetMs = usToMs(player.currentAd?.skipOffsetUs ?? Infinity);
        return offsetMs < (player.durationMs ?? Infinity) ? offsetMs : undefined;
      };
      let awaitedKey: string | undefined;
      countDown(binding, getOffsetMs, (seconds) => {
        setShown(element, seconds !== undefined);
        setAttribute(element, 'aria-disabled', String(seconds !== 0));
        setText(label, seconds ? fill(strings.skipAdIn, { seconds: seconds.toLocaleString(locale) }) : strings.skipAd);
        // Only after a wait, or it would talk over the news of the ad itself.
        if (seconds === 0 && awaitedKey === adKeyOf(player)) announce(strings.saidAdSkippable);
        awaitedKey = seconds ? adKeyOf(player) : undefined;
      });
      element.addEventListener('click', () => player.skipAd(), { signal });
      signal.addEventListener('abort', () => setShown(element, false));
    },
  };
}
