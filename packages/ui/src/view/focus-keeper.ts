/**
 * Moves the focus to `home` when the control that has it is hidden or disabled, so that keys still reach the view.
 *
 * Also gives `home` the attribute `keyboardfocus` if the focus came by keyboard. `:focus-visible` will not do: it turns on
 * at the first shortcut after a click, which would pin the controls, or put a ring round the picture.
 */
export function keepFocus(root: ShadowRoot, home: HTMLElement): void {
  const isLost = (element: Element): boolean =>
    element.matches(':disabled, [inert]') ||
    element.getClientRects().length === 0 ||
    getComputedStyle(element).visibility === 'hidden';
  const rescue = (element: Element | null): void => {
    if (element && isLost(element)) home.focus({ preventScroll: true });
  };
  new MutationObserver(() => rescue(root.activeElement)).observe(root, {
    subtree: true,
    attributeFilter: ['hidden', 'disabled', 'inert'],
  });
  const noteArrival = (event: Event): void => {
    home.toggleAttribute('keyboardfocus', (event.composedPath()[0] as Element).matches(':focus-visible'));
  };
  root.addEventListener('focusin', noteArrival, { capture: true });
  // For a control that a style hides. Not every browser reports that, nor the others, with this event.
  root.addEventListener('focusout', (event) => {
    if (!(event as FocusEvent).relatedTarget && home.isConnected) rescue(event.target as Element);
  });
}
