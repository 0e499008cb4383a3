import type { MediaController } from 'media-chrome';
import { h } from '../dom';
import type { Binding, ViewPart } from '../view-part';
import { Actions } from './actions';
import { Feedback } from './feedback';
import { createHelpDialog, showHelp } from './help-dialog';
import { listenToKeys } from './keyboard';
import { listenToMouse, listenToTouch } from './pointer';
import { createShortcuts } from './shortcuts';
import { inputStyles } from './styles';

/** Keyboard shortcuts, clicks and taps on the picture, and what flashes up in answer. Its element covers the picture. */
export function createInput(view: HTMLElement, controller: MediaController): ViewPart {
  const feedback = new Feedback();
  const dialog = createHelpDialog();
  const layer = h('div', '', feedback.element, dialog);
  return {
    element: layer,
    styles: inputStyles,
    bind(binding: Binding): void {
      // The view binds again when this changes.
      if (view.getAttribute('controls') === 'false') return;
      const actions = new Actions(binding, controller, feedback);
      const shortcuts = createShortcuts(binding, actions, () => showHelp(dialog, shortcuts, binding.strings));
      listenToKeys(view, shortcuts, binding.signal);
      listenToMouse({ controller, layer, actions }, binding);
      listenToTouch({ controller, layer, actions }, binding);
      binding.signal.addEventListener('abort', () => {
        dialog.close();
        feedback.clear();
      });
    },
  };
}
