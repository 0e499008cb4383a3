import { h, part, setAttribute, setShown, setText } from '../dom';
import { fill } from '../strings';
import { inDigits } from '../time-bar/describe-position';
import type { Binding, ViewPart } from '../view-part';
import { adKeyOf, countDown } from './countdown';

const styles: string = `
.ad-notice { display: flex; flex: 1; align-items: center; justify-content: space-between; gap: .6em; min-width: 0; min-height: var(--size); }
.ad-countdown, .ad-link { border-radius: var(--size); background: var(--panel); font-weight: 500; white-space: nowrap; }
.ad-countdown { flex: none; padding: .35em .9em .35em .7em; font-variant-numeric: tabular-nums; }
.ad-countdown::before {
  content: ''; display: inline-block; width: .6em; height: .6em; margin-inline-end: .5em; border-radius: 50%;
  background: var(--exo-ad-marker-color, #fc0);
}
.ad-link {
  overflow: hidden; padding: 0 1.1em; color: inherit; line-height: var(--size); text-decoration: none; text-overflow: ellipsis;
  pointer-events: auto; cursor: pointer;
}
.ad-link:hover { text-decoration: underline; }
[ad] .top-bar > :is(.title, .order) { display: none; }
@container view (width < 480px) { [ad] .sound-prompt:not(.blocked) { gap: 0; padding: 0 10px; font-size: 0; margin-top: 0; } }
@container view (width < 300px) or (height < 175px) {
  .ad-notice { min-height: 0; }
  .ad-countdown { padding-block: .1em; font-size: .85em; }
  .ad-link { display: none; }
}
`;

/** Says which ad is playing and for how long yet, and links to its advertiser. It stays when the controls go. */
export function createAdNotice(): ViewPart {
  const countdown = part('div', 'ad-countdown');
  const link = part('a', 'ad-link');
  link.target = '_blank';
  link.rel = 'noopener sponsored';
  const element = h('div', 'ad-notice', countdown, link);
  element.hidden = true;
  return {
    element,
    styles,
    bind(binding: Binding): void {
      const { player, strings, signal, watch, announce } = binding;
      countDown(
        binding,
        () => (player.isPlayingAd ? player.durationMs : undefined),
        (seconds) => {
          const ad = nameAd(binding);
          setText(
            countdown,
            seconds === undefined ? ad : fill(strings.adCountdown, { ad, time: inDigits(seconds * 1000) }),
          );
        },
      );

      let lastKey: string | undefined;
      watch(() => {
        const key = adKeyOf(player);
        const href = toWebAddress(player.currentAd?.clickThroughUri);
        setShown(element, key !== undefined);
        setShown(link, href !== undefined);
        setAttribute(link, 'href', href);
        // The break may yet turn out to be empty.
        if (player.currentAd?.state === 'unavailable') return;
        if (key !== lastKey) announce(key ? nameAd(binding) : strings.saidAdsOver);
        lastKey = key;
      });

      const follow = ({ button }: MouseEvent): void => {
        // The middle button opens the page too. The right one opens only a menu.
        if (button > 1) return;
        if (player.availableCommands.has('reportAdClick')) player.reportAdClick();
        if (player.availableCommands.has('playPause')) player.pause();
      };
      setText(link, strings.visitAdvertiser);
      for (const type of ['click', 'auxclick'] as const) link.addEventListener(type, follow, { signal });
      signal.addEventListener('abort', () => setShown(element, false));
    },
  };
}

function nameAd({ player, strings, locale }: Binding): string {
  const count = player.currentAdGroup?.ads?.length ?? 1;
  if (count === 1) return strings.ad;
  const index = player.currentAdIndexInAdGroup! + 1;
  return fill(strings.adInBreak, { index: index.toLocaleString(locale), count: count.toLocaleString(locale) });
}

/** The address comes from an ad server, by way of a loader that may be the app's own, and `javascript:` would run in the page. */
function toWebAddress(uri: string | undefined): string | undefined {
  if (uri === undefined || !URL.canParse(uri)) return undefined;
  const { protocol, href } = new URL(uri);
  return protocol === 'http:' || protocol === 'https:' ? href : undefined;
}
