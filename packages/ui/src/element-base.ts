/** HTMLElement, or on a server a stand-in, so that importing an element's class does not throw there. */
export const ElementBase: typeof HTMLElement = globalThis.HTMLElement ?? class {};

/** Defines a custom element, unless the name is taken or there is no page. */
export function defineElement(name: string, constructor: CustomElementConstructor): void {
  if (globalThis.customElements && !customElements.get(name)) customElements.define(name, constructor);
}

const sheets: Map<string, CSSStyleSheet> = new Map();

/** Styles a shadow root. A Content-Security-Policy may refuse a `<style>`, but not a constructed sheet. */
export function adoptStyles(root: ShadowRoot, ...styles: readonly string[]): void {
  for (const text of styles) {
    let sheet = sheets.get(text);
    if (!sheet) {
      sheets.set(text, (sheet = new CSSStyleSheet()));
      sheet.replaceSync(text);
    }
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  }
}

/** Runs the setters of properties that a page set before the element was defined, and that now hide them. */
export function upgradeProperties<Target extends HTMLElement>(element: Target, names: readonly (keyof Target)[]): void {
  for (const name of names) {
    if (!Object.hasOwn(element, name)) continue;
    const value = element[name];
    Reflect.deleteProperty(element, name);
    element[name] = value;
  }
}
