/** The element that a selector finds. Throws if it is missing or of another type. */
export function find<T extends Element>(selector: string, type: new () => T, root: ParentNode = document): T {
  const found = root.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} at ${selector}`);
  return found;
}

/** A copy of the one element in a `<template>`. */
export function instantiate(templateId: string): HTMLElement {
  return document.importNode(find('*', HTMLElement, find(`#${templateId}`, HTMLTemplateElement).content), true);
}

/** Sets an element's text, unless it is the same: a screen reader would announce it again. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Tells a screen reader of a change that others can see. */
export function announce(text: string): void {
  find('#announcement', HTMLElement).textContent = text;
}
