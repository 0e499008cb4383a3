import { createButton } from '../button';
import { h, part } from '../dom';
import type { UiStrings } from '../strings';
import type { Shortcut } from './shortcuts';

const CLOSE_ICON: string = 'M6.4 5 12 10.6 17.6 5 19 6.4 13.4 12l5.6 5.6-1.4 1.4-5.6-5.6L6.4 19 5 17.6l5.6-5.6L5 6.4z';

/** Lists the shortcuts that work just now, in a modal dialog. The browser keeps the focus in it, and gives it back. */
export function showHelp(dialog: HTMLDialogElement, shortcuts: readonly Shortcut[], strings: UiStrings): void {
  const close = createButton('close-button');
  close.show(strings.closeDialog, CLOSE_ICON);
  close.element.onclick = (): void => dialog.close();
  const lines = shortcuts
    .filter((shortcut) => shortcut.isAvailable())
    .map(({ name, keys }) => {
      const caps = keys.length > 2 ? [`${keys[0]}–${keys.at(-1)}`] : keys.map((key) => keyCap(key, strings));
      return h('div', '', h('dt', '', strings[name]), h('dd', '', ...caps.map((cap) => h('kbd', '', cap))));
    });
  dialog.ariaLabel = strings.keyboardShortcuts;
  const heading = h('div', 'help-heading', h('h2', '', strings.keyboardShortcuts), close.element);
  dialog.replaceChildren(h('div', 'help', heading, h('dl', '', ...lines)));
  dialog.showModal();
}

export function createHelpDialog(): HTMLDialogElement {
  const dialog = part('dialog', 'shortcuts-dialog');
  // Its content fills it, so only a click on the backdrop has it for a target.
  dialog.addEventListener('click', (event) => event.target === dialog && dialog.close());
  return dialog;
}

function keyCap(key: string, strings: UiStrings): string {
  const names: Record<string, string> = {
    ' ': strings.keySpace,
    Home: strings.keyHome,
    End: strings.keyEnd,
    ArrowLeft: '←',
    ArrowRight: '→',
    ArrowUp: '↑',
    ArrowDown: '↓',
  };
  return names[key] ?? (/[A-Z]/.test(key) ? `${strings.keyShift}+${key}` : key.toUpperCase());
}
