import type { Player } from '@exoweb/common';
import { announce, find, instantiate, setText } from './dom';
import { nameOf } from './labels';

/** Shows a player's playlist, and lets the user edit it. The player holds the only copy. */
export function bindPlaylist(player: Player): void {
  const list = find('#playlist', HTMLElement);
  const heading = find('#playlist-heading', HTMLElement);
  const indexOf = (row: Element): number => [...list.children].indexOf(row);

  const move = (row: Element, newIndex: number): void => {
    const index = indexOf(row);
    if (index < 0 || newIndex === index || newIndex < 0 || newIndex >= player.mediaItemCount) return;
    player.moveMediaItem(index, newIndex);
    announce(`${nameOf(player.getMediaItemAt(newIndex))} is now ${newIndex + 1} of ${player.mediaItemCount}`);
  };

  const createRow = (): HTMLElement => {
    const row = instantiate('item-template');
    find('.play', HTMLElement, row).addEventListener('click', () => playAt(player, indexOf(row)));
    find('.remove', HTMLElement, row).addEventListener('click', () => {
      const neighbour = row.nextElementSibling ?? row.previousElementSibling;
      (neighbour ? find('.remove', HTMLElement, neighbour) : heading).focus();
      player.removeMediaItem(indexOf(row));
    });
    const handle = find('.handle', HTMLElement, row);
    handle.addEventListener('keydown', (event) => {
      const index = indexOf(row);
      const last = player.mediaItemCount - 1;
      const newIndex = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: last }[event.key];
      if (newIndex === undefined) return;
      event.preventDefault();
      move(row, newIndex);
    });
    // Pointer events, unlike HTML's drag and drop, work by touch too.
    handle.addEventListener('pointerdown', ({ button, pointerId }) => {
      if (button !== 0) return;
      handle.setPointerCapture(pointerId);
      row.classList.add('dragged');
    });
    handle.addEventListener('lostpointercapture', () => row.classList.remove('dragged'));
    handle.addEventListener('pointermove', ({ pointerId, clientY }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const above = [...list.children].filter((other) => other.getBoundingClientRect().top <= clientY);
      move(row, Math.max(0, above.length - 1));
    });
    return row;
  };

  let rows = new Map<string, HTMLElement>();
  const refresh = (): void => {
    const timeline = player.currentTimeline;
    const uids = Array.from({ length: player.mediaItemCount }, (_, index) => timeline.getWindow(index).uid);
    rows = new Map(uids.map((uid) => [uid, rows.get(uid) ?? createRow()]));
    arrange(list, [...rows.values()]);
    [...rows.values()].forEach((row, index) => {
      label(row, nameOf(player.getMediaItemAt(index)), index === player.currentMediaItemIndex);
    });
  };
  player.on('timeline', refresh);
  player.on('mediaItemTransition', refresh);
  find('#clear', HTMLElement).addEventListener('click', () => player.clearMediaItems());
  refresh();
}

/** Plays an item from its start, also after an error. */
export function playAt(player: Player, index: number): void {
  player.seekToMediaItem(index);
  player.prepare();
  player.play();
}

function label(row: HTMLElement, name: string, isCurrent: boolean): void {
  const play = find('.play', HTMLElement, row);
  setText(play, name);
  play.ariaCurrent = String(isCurrent);
  find('.handle', HTMLElement, row).ariaLabel = `Move ${name}`;
  find('.remove', HTMLElement, row).ariaLabel = `Remove ${name}`;
}

/** Orders the rows around the one in use, as an element that is moved loses the focus and the pointer. */
function arrange(list: HTMLElement, rows: readonly HTMLElement[]): void {
  if (rows.length === list.children.length && rows.every((row, index) => row === list.children[index])) return;
  const kept = rows.find((row) => row.matches('.dragged')) ?? rows.find((row) => row.matches(':focus-within'));
  if (!kept) return list.replaceChildren(...rows);
  for (const row of [...list.children]) if (row !== kept) row.remove();
  kept.before(...rows.slice(0, rows.indexOf(kept)));
  kept.after(...rows.slice(rows.indexOf(kept) + 1));
}
