import type { Player } from '@exoweb/common';
import type { Binding } from '../view-part';

/** Tells one ad from the next, or is `undefined` in content. A break's index would not do, as it may change. */
export function adKeyOf(player: Player): string | undefined {
  const group = player.currentAdGroup;
  if (!group) return undefined;
  const { uid } = player.currentTimeline.getPeriod(player.currentPeriodIndex);
  return JSON.stringify([uid, group.id, player.currentAdIndexInAdGroup]);
}

/** Calls `render` with the seconds that are left until a position, rounded up, whenever those or the player change. */
export function countDown(
  { player, signal, watch }: Binding,
  getTargetMs: () => number | undefined,
  render: (seconds: number | undefined) => void,
): void {
  let timer: number | undefined;
  const update = (): void => {
    clearTimeout(timer);
    const targetMs = getTargetMs();
    if (targetMs === undefined) return render(undefined);
    const leftMs = Math.max(0, targetMs - player.currentPositionMs);
    render(Math.ceil(leftMs / 1000));
    if (player.isPlaying && leftMs > 0)
      timer = setTimeout(update, (leftMs % 1000) / player.playbackParameters.speed + 10);
  };
  signal.addEventListener('abort', () => clearTimeout(timer));
  watch(update);
}
