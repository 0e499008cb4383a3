import type { Player } from '@exoweb/common';
import { h, part, setAttribute, setShown, setText } from '../dom';
import type { Binding, ViewPart } from '../view-part';

/** The default position of a live stream moves in steps, so a player that keeps up may trail it by a little. */
const LIVE_TOLERANCE_MS: number = 5000;

const styles: string = `
.readout { display: flex; align-items: center; flex: 1; overflow: hidden; gap: .6em; padding: 0 .5em; white-space: nowrap; }
.time { font-variant-numeric: tabular-nums; }
.duration { opacity: .8; }
.chapter { overflow: hidden; text-overflow: ellipsis; }
.chapter:not(:empty)::before { content: '•' / ''; margin-inline-end: .6em; }
.live-button {
  display: flex; align-items: center; gap: .45em; height: var(--size); padding: 0 .4em; border-radius: 6px;
  font-weight: 600; letter-spacing: .04em; text-transform: uppercase;
}
.live-button::before { content: ''; width: .55em; height: .55em; border-radius: 50%; background: #aaa; forced-color-adjust: none; }
.live-button.on::before { background: #ff2d42; }
.live-button:is(.on, :disabled) { cursor: default; }
@container view (width < 560px) { .chapter { display: none; } }
@container view (width < 340px) { .duration { display: none; } }
`;

function formatTime(timeMs: number): string {
  const seconds = Math.floor(Math.max(0, timeMs) / 1000);
  const pad = (value: number): string => String(value % 60).padStart(2, '0');
  const minutes = Math.floor(seconds / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes)}`}:${pad(seconds)}`;
}

function behindLiveMs(player: Player): number {
  const { defaultPositionUs } = player.currentTimeline.getWindow(player.currentMediaItemIndex);
  return player.isCurrentMediaItemSeekable ? defaultPositionUs / 1000 - player.currentPositionMs : 0;
}

function chapterAt(player: Player, positionMs: number): string {
  const begun = player.mediaMetadata.chapters?.filter(({ startMs }) => startMs <= positionMs);
  return begun?.reverse().find(({ endMs = Infinity }) => positionMs < endMs)?.title ?? '';
}

/** The position and the duration, or the live badge, and the chapter's title. */
export function createTimeDisplay(controller: Element): ViewPart {
  const position = h('span');
  const duration = h('span', 'duration');
  const time = part('span', 'time', position, duration);
  const live = part('button', 'live-button');
  const chapter = part('span', 'chapter');
  chapter.dir = 'auto';
  return {
    element: h('div', 'readout', live, time, chapter),
    styles,
    bind({ player, strings, signal, watch }: Binding): void {
      let timer: number | undefined;
      const render = (): void => {
        const { currentPositionMs: positionMs, durationMs, isCurrentMediaItemLive: isLive } = player;
        const behindMs = isLive ? behindLiveMs(player) : 0;
        const isBehind = behindMs > LIVE_TOLERANCE_MS;
        const isAtEdge = !isBehind && player.playWhenReady;
        setShown(live, isLive);
        live.classList.toggle('on', isAtEdge);
        live.disabled = !player.availableCommands.has('seekToDefaultPosition');
        setAttribute(live, 'aria-label', isAtEdge ? undefined : strings.goToLive);
        setShown(time, isLive ? isBehind : player.mediaItemCount > 0);
        setText(position, isLive ? `−${formatTime(behindMs)}` : formatTime(positionMs));
        setText(duration, isLive || durationMs === undefined ? '' : ` / ${formatTime(durationMs)}`);
        setText(chapter, chapterAt(player, positionMs));

        clearTimeout(timer);
        if (!player.isPlaying || controller.hasAttribute('controlshidden')) return;
        timer = setTimeout(render, (1010 - (positionMs % 1000)) / player.playbackParameters.speed);
      };
      const goLive = (): void => {
        if (live.classList.contains('on')) return;
        player.seekToDefaultPosition();
        if (player.availableCommands.has('playPause')) player.play();
      };
      setText(live, strings.live);
      live.addEventListener('click', goLive, { signal });
      signal.addEventListener('abort', () => clearTimeout(timer));
      watch(render);
    },
  };
}
