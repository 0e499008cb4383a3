/** Moves the focus to `home` when the control that has it is hidden or disabled, so that keys still reach the view. */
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
  // For a control that a style hides. Not every browser reports that, nor the others, with this event.
  root.addEventListener('focusout', (event) => {
    if (!(event as FocusEvent).relatedTarget && home.isConnected) rescue(event.target as Element);
  });
}
