import type { BrowserPlayer, PlayerCounters } from '@exoweb/player';
import { find } from './dom';
import { formatBitrate } from './labels';
import { Plot } from './plot';

const READING_INTERVAL_MS: number = 500;

/** Plots the player's figures. Nothing is read or drawn while the panel is closed, scrolled away or in a hidden tab. */
export function bindStats(player: BrowserPlayer): void {
  const buffer = new Plot({
    title: 'Buffer',
    series: ['Ahead'],
    leastTop: 10,
    format: (s): string => `${s.toFixed(1)} s`,
  });
  const bitrate = new Plot({ title: 'Bitrate', series: ['Playing', 'Estimate'], leastTop: 1e6, format: formatBitrate });
  const dropped = new Plot({ title: 'Dropped frames', series: ['In all'], leastTop: 10, format: String });
  const sync = new Plot({
    title: 'A/V sync',
    series: ['Picture behind'],
    leastTop: 20,
    isSigned: true,
    format: (ms): string => `${Math.round(ms)} ms`,
  });
  const plots = find('#plots', HTMLElement);
  plots.append(buffer.element, bitrate.element, dropped.element, sync.element);

  let previous: PlayerCounters | undefined;
  const read = async (): Promise<void> => {
    // An engine that has failed has no counters, and the player shows why.
    const counters = await player.getCounters().catch(() => undefined);
    buffer.add(player.totalBufferedDurationMs / 1000);
    bitrate.add((player.videoFormat ?? player.audioFormat)?.bitrate, counters?.bandwidthEstimateBps);
    dropped.add(counters?.video?.droppedCount);
    sync.add(player.audioFormat && meanLateMs(previous?.video, counters?.video));
    previous = counters;
  };

  let timer: number | undefined;
  whileSeen(plots, find('#stats', HTMLDetailsElement), (isSeen) => {
    clearInterval(timer);
    previous = undefined;
    if (!isSeen) return;
    timer = setInterval(() => void read(), READING_INTERVAL_MS);
    void read();
  });
}

function meanLateMs(before: PlayerCounters['video'], after: PlayerCounters['video']): number | undefined {
  if (!before || !after || after.timedCount <= before.timedCount) return undefined;
  return (after.totalLateMs - before.totalLateMs) / (after.timedCount - before.timedCount);
}

function whileSeen(content: Element, panel: HTMLDetailsElement, listener: (isSeen: boolean) => void): void {
  let isInViewport = false;
  const report = (): void => listener(isInViewport && panel.open && !document.hidden);
  new IntersectionObserver((entries) => {
    isInViewport = entries.at(-1)!.isIntersecting;
    report();
  }).observe(content);
  panel.addEventListener('toggle', report);
  document.addEventListener('visibilitychange', report);
}
