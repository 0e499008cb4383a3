import { adStrings } from './ads/strings';
import { controlStrings } from './controls/strings';
import { inputStrings } from './input/strings';
import { menuStrings } from './menus/strings';
import { overlayStrings } from './overlays/strings';
import { timeBarStrings } from './time-bar/strings';

/** The name of something that a PlayerView says. */
export type UiStringName =
  | keyof typeof controlStrings
  | keyof typeof overlayStrings
  | keyof typeof adStrings
  | keyof typeof inputStrings
  | keyof typeof menuStrings
  | keyof typeof timeBarStrings;

/** All that a PlayerView says. A name in braces, such as `{time}`, stands for a value. */
export type UiStrings = Readonly<Record<UiStringName, string>>;

/** The English strings. */
export const defaultUiStrings: UiStrings = {
  ...controlStrings,
  ...overlayStrings,
  ...adStrings,
  ...inputStrings,
  ...menuStrings,
  ...timeBarStrings,
};

/** Puts values in place of the names in braces. */
export function fill(template: string, values: Readonly<Record<string, string | number>>): string {
  return template.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}
