import type { MediaController } from 'media-chrome';
import { playAction, togglePlayback } from '../controls/transport';
import { unmute } from '../controls/volume';
import { icons } from '../icons';
import { menuIcons } from '../menus/icons';
import { speedName, SPEEDS } from '../menus/settings';
import { TrackChooser } from '../menus/track-chooser';
import { trackLabels } from '../menus/track-labels';
import { trackOptions } from '../menus/track-options';
import { fill } from '../strings';
import type { Binding } from '../view-part';
import { FLASH_MS, type Feedback, type Flash } from './feedback';

const REWIND_ICON: string = 'M12 6v12l-9-6zM21 6v12l-9-6z';
const FORWARD_ICON: string = 'M3 6v12l9-6zM12 6v12l9-6z';

/** What keys, clicks and taps do, with the answer that each gives. The caller checks that the player allows it. */
export class Actions {
  readonly #binding: Binding;
  readonly #controller: MediaController;
  readonly #feedback: Feedback;
  /** Seeks in one direction that follow each other closely are shown as their sum. */
  #run: { readonly offsetMs: number; readonly atMs: number } = { offsetMs: 0, atMs: 0 };

  constructor(binding: Binding, controller: MediaController, feedback: Feedback) {
    this.#binding = binding;
    this.#controller = controller;
    this.#feedback = feedback;
  }

  togglePlayback(): void {
    const { player, strings } = this.#binding;
    const pauses = playAction(player) === 'pause';
    togglePlayback(player);
    this.#answer({ icon: pauses ? icons.pause : icons.play }, pauses ? strings.saidPaused : strings.saidPlaying);
  }

  seekBy(offsetMs: number): void {
    const { player, strings, locale } = this.#binding;
    player.seekTo(Math.max(0, Math.min(player.currentPositionMs + offsetMs, player.durationMs ?? Infinity)));
    const atMs = performance.now();
    const continues = atMs - this.#run.atMs < FLASH_MS && offsetMs * this.#run.offsetMs > 0;
    this.#run = { offsetMs: offsetMs + (continues ? this.#run.offsetMs : 0), atMs };
    const seconds = Math.abs(this.#run.offsetMs) / 1000;
    const time = seconds.toLocaleString(locale, { style: 'unit', unit: 'second', unitDisplay: 'long' });
    if (offsetMs < 0) this.#answer({ icon: REWIND_ICON, text: time, side: 'left' }, fill(strings.saidBack, { time }));
    else this.#answer({ icon: FORWARD_ICON, text: time, side: 'right' }, fill(strings.saidForward, { time }));
  }

  seekToFraction(fraction: number): void {
    const { player, strings } = this.#binding;
    if (player.durationMs === undefined && fraction > 0) return;
    player.seekTo((player.durationMs ?? 0) * fraction);
    this.#binding.announce(fill(strings.saidPosition, { percent: this.#percent(fraction) }));
  }

  skip(direction: 'previous' | 'next'): void {
    const { player, strings } = this.#binding;
    if (direction === 'next') player.seekToNext();
    else player.seekToPrevious();
    this.#answer({ icon: icons[direction] }, strings[direction]);
  }

  stepSpeed(direction: number): void {
    const { player, strings } = this.#binding;
    const current = player.playbackParameters.speed;
    const beyond = SPEEDS.filter((speed) => (speed - current) * direction > 0);
    player.setPlaybackSpeed(beyond.at(direction > 0 ? 0 : -1) ?? current);
    const speed = speedName(player.playbackParameters.speed, this.#binding);
    this.#answer({ icon: menuIcons.speed, text: speed }, fill(strings.saidSpeed, { speed }));
  }

  changeVolume(change: number): void {
    const { player } = this.#binding;
    player.setVolume(Math.round((player.volume + change) * 100) / 100);
    if (change > 0) unmute(player);
    this.#answerVolume();
  }

  toggleMuted(): void {
    const { player } = this.#binding;
    if (player.muted || player.volume === 0) unmute(player);
    else player.setMuted(true);
    this.#answerVolume();
  }

  toggleSubtitles(): void {
    const { player, strings, locale } = this.#binding;
    const options = trackOptions(player, 'text');
    const chosen = TrackChooser.of(player).toggleSubtitles(locale);
    const track =
      trackLabels(options, this.#binding)[options.findIndex(({ groupId }) => groupId === chosen?.groupId)] ??
      strings.subtitlesOff;
    const icon = chosen ? menuIcons.subtitlesOn : menuIcons.subtitles;
    this.#answer({ icon, text: track }, fill(strings.saidSubtitles, { track }));
  }

  /** The view's button for it, if it is on offer. The button knows what the browser and the item allow. */
  screenButton(name: 'fullscreen' | 'pip'): HTMLElement | null {
    return this.#controller.querySelector(`.${name}-button:not([hidden], :disabled)`);
  }

  #answerVolume(): void {
    const { player, strings } = this.#binding;
    if (player.muted) return this.#answer({ icon: icons.muted }, strings.saidMuted);
    const percent = this.#percent(player.volume);
    const icon = player.volume === 0 ? icons.muted : player.volume < 0.5 ? icons.quiet : icons.loud;
    this.#answer({ icon, text: percent }, fill(strings.saidVolume, { percent }));
  }

  #percent(fraction: number): string {
    return fraction.toLocaleString(this.#binding.locale, { style: 'percent' });
  }

  #answer(flash: Flash, announcement: string): void {
    this.#feedback.show(flash);
    this.#binding.announce(announcement);
  }
}
