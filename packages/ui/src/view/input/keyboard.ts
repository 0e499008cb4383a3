import type { Shortcut } from './shortcuts';

const PRESSED: string = `
  button, summary, input:is([type=button], [type=submit], [type=reset], [type=image], [type=checkbox], [type=radio]),
  [role=button], [role=checkbox], [role=switch], [role=radio], [role=tab]`;
const ARROWED: string = 'input:is([type=range], [type=radio]), [role=slider], [role=radio], [role=tab]';
const TAKES_ALL_KEYS: string = `
  input, textarea, select, dialog, [role=dialog], [role=menu], [role=listbox], [role=combobox], [role=textbox],
  [role=searchbox], [role=spinbutton]`;

/** Runs shortcuts for the keys that are pressed while the focus is in `view`. */
export function listenToKeys(view: HTMLElement, shortcuts: readonly Shortcut[], signal: AbortSignal): void {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.defaultPrevented || event.isComposing || event.ctrlKey || event.altKey || event.metaKey) return;
    const key = keyOf(event);
    const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
    if (!shortcut?.isAvailable()) return;
    const path = event.composedPath();
    if (path.slice(0, path.indexOf(view)).some((target) => usesKey(target, key))) return;
    event.preventDefault();
    if (shortcut.repeats || !event.repeat) shortcut.run(shortcut.keys.indexOf(key));
  };
  view.addEventListener('keydown', onKeyDown, { signal });
}

function keyOf({ key = '', code, shiftKey }: KeyboardEvent): string {
  // On a Cyrillic or Greek keyboard, say, the key in the letter's place stands for it.
  const letter = /^[a-z]$/i.test(key) ? key : /^\p{L}$/u.test(key) ? /^Key(.)$/.exec(code)?.[1] : undefined;
  if (letter) return shiftKey ? letter.toUpperCase() : letter.toLowerCase();
  // Digits and signs need Shift on one layout or another. With other keys it selects text, or scrolls.
  return shiftKey && (key.length > 1 || key === ' ') ? '' : key;
}

function usesKey(target: EventTarget, key: string): boolean {
  if (!(target instanceof HTMLElement)) return false;
  const isPressed = target.matches(PRESSED);
  const isArrowed = target.matches(ARROWED);
  if (isPressed || isArrowed) return (isPressed && key === ' ') || (isArrowed && /^(Arrow|Home|End)/.test(key));
  return target.isContentEditable || target.matches(TAKES_ALL_KEYS);
}
