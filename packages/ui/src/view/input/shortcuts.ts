import type { PlayerCommand } from '@exoweb/common';
import { trackOptions } from '../menus/track-options';
import type { UiStringName } from '../strings';
import type { Binding } from '../view-part';
import type { Actions } from './actions';

/** Keys that do one kind of thing: a line of the help. */
export interface Shortcut {
  readonly name: UiStringName;
  /** As in `KeyboardEvent.key`, but a capital letter means Shift, whatever Caps Lock says. */
  readonly keys: readonly string[];
  /** Whether a key that is held down does it again and again. */
  readonly repeats?: boolean;
  isAvailable(): boolean;
  /** Takes the index of the key that was pressed. */
  run(index: number): void;
}

/** How far J, L and a double tap seek. */
export const JUMP_MS: number = 10_000;
const STEP_MS: number = 5000;
const VOLUME_STEP: number = 0.05;

/** YouTube's shortcuts. */
export function createShortcuts({ player }: Binding, actions: Actions, showHelp: () => void): Shortcut[] {
  const can = (command: PlayerCommand) => (): boolean => player.availableCommands.has(command);
  const canSeek = can('seekInCurrentMediaItem');
  const pair = (
    name: UiStringName,
    keys: readonly [less: string, more: string],
    isAvailable: () => boolean,
    run: (direction: number) => void,
  ): Shortcut => ({ name, keys, repeats: true, isAvailable, run: (index) => run(index === 0 ? -1 : 1) });
  const screen = (name: UiStringName, key: string, button: 'fullscreen' | 'pip'): Shortcut => ({
    name,
    keys: [key],
    isAvailable: () => actions.screenButton(button) !== null,
    run: () => actions.screenButton(button)?.click(),
  });
  return [
    {
      name: 'shortcutPlay',
      keys: [' ', 'k'],
      isAvailable: () => can('playPause')() && player.mediaItemCount > 0,
      run: () => actions.togglePlayback(),
    },
    pair('shortcutJump', ['j', 'l'], canSeek, (direction) => actions.seekBy(direction * JUMP_MS)),
    pair('shortcutStep', ['ArrowLeft', 'ArrowRight'], canSeek, (direction) => actions.seekBy(direction * STEP_MS)),
    pair(
      'shortcutFrame',
      [',', '.'],
      () => can('seekByFrames')() && player.videoSize !== undefined,
      (direction) => player.seekByFrames(direction),
    ),
    {
      name: 'shortcutTenths',
      keys: [...'0123456789'],
      isAvailable: canSeek,
      run: (n) => actions.seekToFraction(n / 10),
    },
    { name: 'shortcutEnds', keys: ['Home', 'End'], isAvailable: canSeek, run: (n) => actions.seekToFraction(n) },
    { name: 'previous', keys: ['P'], isAvailable: can('seekToPrevious'), run: () => actions.skip('previous') },
    { name: 'next', keys: ['N'], isAvailable: can('seekToNext'), run: () => actions.skip('next') },
    pair('shortcutSpeed', ['<', '>'], can('setPlaybackParameters'), (direction) => actions.stepSpeed(direction)),
    pair('shortcutVolume', ['ArrowDown', 'ArrowUp'], can('setVolume'), (direction) =>
      actions.changeVolume(direction * VOLUME_STEP),
    ),
    { name: 'shortcutMute', keys: ['m'], isAvailable: can('setMuted'), run: () => actions.toggleMuted() },
    {
      name: 'shortcutSubtitles',
      keys: ['c'],
      isAvailable: () => trackOptions(player, 'text').length > 0,
      run: () => actions.toggleSubtitles(),
    },
    screen('enterFullscreen', 'f', 'fullscreen'),
    screen('enterPictureInPicture', 'i', 'pip'),
    { name: 'keyboardShortcuts', keys: ['?'], isAvailable: () => true, run: showHelp },
  ];
}
