import { fill, type UiStringName } from '../strings';
import type { Binding } from '../view-part';
import { menuIcons } from './icons';
import { TrackChooser } from './track-chooser';
import { qualityName, trackLabels } from './track-labels';
import { isOverriddenTo, trackOptions, type ChosenType, type TrackOption } from './track-options';

/** One value that a setting can take. */
export interface Choice {
  /** The same from one render to the next, whatever the label. */
  readonly key: string;
  readonly label: string;
  readonly isChecked: boolean;
  choose(): void;
}

/** A row of the settings menu, and its submenu. */
export interface Setting {
  readonly name: UiStringName;
  readonly icon: string;
  /** With fewer than two, the row is left out. `container` holds the picture and subtitles. */
  choices(binding: Binding, container: HTMLElement): Choice[];
}

/** The speeds that the menu offers, and that the keys step through. */
export const SPEEDS: readonly number[] = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 3, 4];
const SUBTITLE_SCALES: readonly number[] = [0.5, 0.75, 1, 1.25, 1.5, 2];
const SUBTITLE_DELAYS_MS: readonly number[] = [-5000, -2000, -1000, -500, -250, 0, 250, 500, 1000, 2000, 5000];
const SCALE_PROPERTY: string = '--exo-subtitle-scale';

/** The menu's rows, from the top. */
export const settings: readonly Setting[] = [
  { name: 'audioTrack', icon: menuIcons.audio, choices: (binding) => trackChoices(binding, 'audio') },
  { name: 'subtitles', icon: menuIcons.subtitles, choices: subtitleChoices },
  { name: 'subtitleSize', icon: menuIcons.size, choices: sizeChoices },
  { name: 'subtitleDelay', icon: menuIcons.delay, choices: delayChoices },
  { name: 'speed', icon: menuIcons.speed, choices: speedChoices },
  { name: 'quality', icon: menuIcons.quality, choices: qualityChoices },
];

/** A speed as the viewer reads it, such as "1.5×". */
export function speedName(speed: number, { strings, locale }: Binding): string {
  return fill(strings.speedFactor, { speed: speed.toLocaleString(locale) });
}

/** Whether subtitles other than forced ones are on. */
export function showsSubtitles({ player }: Binding): boolean {
  return trackOptions(player, 'text').some((option) => option.isSelected);
}

/** The usual values, and among them the current one if the app has set another. */
function numberChoices(
  values: readonly number[],
  current: number,
  nameOf: (value: number) => string,
  set: (value: number) => void,
): Choice[] {
  return [...new Set([...values, current])]
    .sort((a, b) => a - b)
    .map((value) => ({
      key: `${value}`,
      label: nameOf(value),
      isChecked: value === current,
      choose: () => set(value),
    }));
}

function speedChoices(binding: Binding): Choice[] {
  const { player, strings } = binding;
  if (!player.availableCommands.has('setPlaybackParameters')) return [];
  return numberChoices(
    SPEEDS,
    player.playbackParameters.speed,
    (speed) => (speed === 1 ? strings.speedNormal : speedName(speed, binding)),
    (speed) => player.setPlaybackSpeed(speed),
  );
}

function sizeChoices(binding: Binding, container: HTMLElement): Choice[] {
  if (!showsSubtitles(binding)) return [];
  return numberChoices(
    SUBTITLE_SCALES,
    Number(getComputedStyle(container).getPropertyValue(SCALE_PROPERTY)) || 1,
    (scale) => scale.toLocaleString(binding.locale, { style: 'percent' }),
    (scale) => container.style.setProperty(SCALE_PROPERTY, `${scale}`),
  );
}

function delayChoices(binding: Binding): Choice[] {
  const { player, strings, locale } = binding;
  if (!showsSubtitles(binding) || !player.availableCommands.has('setSubtitleDelayMs')) return [];
  const inSeconds = new Intl.NumberFormat(locale, { style: 'unit', unit: 'second', signDisplay: 'always' });
  return numberChoices(
    SUBTITLE_DELAYS_MS,
    player.subtitleDelayMs,
    (delayMs) => (delayMs === 0 ? strings.subtitleDelayNone : inSeconds.format(delayMs / 1000)),
    (delayMs) => player.setSubtitleDelayMs(delayMs),
  );
}

function trackChoices(
  binding: Binding,
  type: ChosenType,
  isChecked: (option: TrackOption) => boolean = (option) => option.isSelected,
): Choice[] {
  const options = trackOptions(binding.player, type);
  const labels = trackLabels(options, binding);
  return options.map((option, index) => ({
    key: `${option.groupId} ${type === 'video' ? option.trackIndices[0] : ''}`,
    label: labels[index]!,
    isChecked: isChecked(option),
    choose: () => TrackChooser.of(binding.player).choose(type, option),
  }));
}

/** "Off" or "Auto": checked when none of the tracks is. */
function noTrackChoice({ player }: Binding, type: ChosenType, label: string, tracks: readonly Choice[]): Choice {
  const isChecked = !tracks.some((track) => track.isChecked);
  return { key: 'none', label, isChecked, choose: () => TrackChooser.of(player).choose(type, undefined) };
}

function subtitleChoices(binding: Binding): Choice[] {
  const tracks = trackChoices(binding, 'text');
  return [noTrackChoice(binding, 'text', binding.strings.subtitlesOff, tracks), ...tracks];
}

function qualityChoices(binding: Binding): Choice[] {
  const { player, strings } = binding;
  const override = player.trackSelectionParameters.overrides?.video;
  const tracks = trackChoices(binding, 'video', (option) => isOverriddenTo(option, override));
  if (tracks.length < 2) return [];
  const isAuto = !tracks.some((track) => track.isChecked);
  const quality = isAuto && player.videoFormat && qualityName(player.videoFormat, binding);
  const label = quality ? fill(strings.qualityAutoShowing, { quality }) : strings.qualityAuto;
  return [...tracks, noTrackChoice(binding, 'video', label, tracks)];
}
