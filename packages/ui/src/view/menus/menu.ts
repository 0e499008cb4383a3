import { h, icon, part, setText } from '../dom';
import { menuIcons } from './icons';

/** A line of a menu. */
export interface MenuItem {
  /** Items with the same key share an element from one render to the next, and so keep the focus. */
  readonly key: string;
  /** `submenu` leads to another page, `back` leads out of one, and `radio` is one of a set of values. */
  readonly kind: 'submenu' | 'back' | 'radio';
  readonly label: string;
  /** What a screen reader calls it, if not its text. */
  readonly name?: string;
  readonly value?: string;
  readonly icon?: string;
  readonly isChecked?: boolean;
  activate(): void;
}

/** Letters typed within this time of each other spell one word. */
const TYPE_AHEAD_MS: number = 700;

/** A `role="menu"` that shows one page of items at a time, with the keys of the WAI-ARIA pattern. */
export class Menu {
  readonly element: HTMLElement = part('div', 'menu');
  readonly #close: () => void;
  #rows: { readonly item: MenuItem; readonly element: HTMLElement }[] = [];
  #typed: string = '';
  #typedAtMs: number = 0;

  /** `close` must hide the menu, and focus what opened it. */
  constructor(close: () => void) {
    this.#close = close;
    this.element.role = 'menu';
    // A click on the padding or the scroll bar must leave the keys with the menu.
    this.element.tabIndex = -1;
    this.element.addEventListener('keydown', (event) => this.#onKeyDown(event));
    this.element.addEventListener('click', (event) => {
      const row = this.#rows.find(({ element }) => element.contains(event.target as Node));
      if (row) this.#activate(row.item);
    });
  }

  /** Shows these items. If the focused one is not among them, the focus goes to the one in its place. */
  render(label: string, items: readonly MenuItem[]): void {
    const focusedIndex = this.#focusedIndex();
    const focusedKey = this.#rows[focusedIndex]?.item.key;
    const oldRows = this.#rows;
    this.element.ariaLabel = label;
    this.#rows = items.map((item) => {
      const element = oldRows.find((row) => row.item.key === item.key)?.element ?? createRow(item);
      updateRow(element, item);
      return { item, element };
    });
    const elements = this.#rows.map(({ element }) => element);
    if (elements.length === oldRows.length && oldRows.every((row, at) => row.element === elements[at])) return;
    this.element.replaceChildren(...elements);
    if (focusedIndex < 0) return;
    const index = items.findIndex(({ key }) => key === focusedKey);
    this.focus(index < 0 ? Math.min(focusedIndex, items.length - 1) : index);
  }

  /** Focuses an item, and scrolls the menu, but not the page, to show it. The index wraps round. */
  focus(index: number): void {
    const row = this.#rows.at(index % this.#rows.length)?.element;
    if (!row) return;
    // The one item that Tab could reach also tells assistive technology that the keys can scroll the menu.
    for (const { element } of this.#rows) element.tabIndex = element === row ? 0 : -1;
    row.focus({ preventScroll: true });
    const menu = this.element;
    const { offsetTop: top, offsetHeight: height } = row;
    // A row's worth of margin shows that there is more, and clears the heading that sticks to the top.
    const margin = Math.min(height * 1.25, (menu.clientHeight - height) / 2);
    menu.scrollTop = Math.min(Math.max(menu.scrollTop, top + height + margin - menu.clientHeight), top - margin);
  }

  #focusedIndex(): number {
    const { activeElement } = this.element.getRootNode() as ShadowRoot;
    return this.#rows.findIndex(({ element }) => element === activeElement);
  }

  #activate(item: MenuItem): void {
    item.activate();
    if (item.kind === 'radio') this.#close();
  }

  #onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    // From the button, the browser's own Tab goes on to its neighbour.
    if (event.key === 'Tab') return this.#close();
    if (!this.#handleKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  #handleKey({ key, timeStamp, repeat }: KeyboardEvent): boolean {
    const index = this.#focusedIndex();
    const item = this.#rows[index]?.item;
    const back = this.#rows.find((row) => row.item.kind === 'back')?.item;
    const [inward, outward] = this.element.matches(':dir(rtl)')
      ? ['ArrowLeft', 'ArrowRight']
      : ['ArrowRight', 'ArrowLeft'];
    if (timeStamp - this.#typedAtMs > TYPE_AHEAD_MS || key.length > 1) this.#typed = '';
    switch (key) {
      case 'ArrowDown':
        this.focus(index + 1);
        return true;
      case 'ArrowUp':
        this.focus(Math.max(index, 0) - 1);
        return true;
      case 'Home':
      case 'PageUp':
        this.focus(0);
        return true;
      case 'End':
      case 'PageDown':
        this.focus(-1);
        return true;
      case inward:
        if (item?.kind === 'submenu') item.activate();
        return true;
      case outward:
        back?.activate();
        return true;
      case 'Escape':
        if (back) back.activate();
        else this.#close();
        return true;
      case 'Enter':
        if (item && !repeat) this.#activate(item);
        return true;
      case ' ':
        // Unlike Enter, it leaves the menu open, to try one value after another.
        if (!repeat) item?.activate();
        return true;
      default:
        if (key.length > 1) return false;
        this.#typedAtMs = timeStamp;
        this.#typeAhead(key.toLowerCase(), index);
        return true;
    }
  }

  #typeAhead(letter: string, index: number): void {
    // One letter, again and again, goes through the items that start with it.
    if (this.#typed !== letter) this.#typed += letter;
    const start = this.#typed.length > 1 ? Math.max(index, 0) : index + 1;
    const found = [...this.#rows.slice(start), ...this.#rows.slice(0, start)].find(
      ({ item }) => item.kind !== 'back' && item.label.toLowerCase().startsWith(this.#typed),
    );
    if (found) this.focus(this.#rows.indexOf(found));
  }
}

function createRow({ kind, icon: path }: MenuItem): HTMLElement {
  const mark = icon(path ?? (kind === 'back' ? menuIcons.back : menuIcons.check));
  const row = h('div', `menu-item menu-${kind}`, mark, h('bdi', 'menu-label'), h('span', 'menu-value'));
  row.role = kind === 'radio' ? 'menuitemradio' : 'menuitem';
  row.tabIndex = -1;
  row.part.add('menu-item');
  if (kind === 'submenu') {
    row.ariaHasPopup = 'menu';
    row.append(icon(menuIcons.forward));
  }
  return row;
}

function updateRow(row: HTMLElement, { kind, label, value = '', name, isChecked }: MenuItem): void {
  setText(row.children[1]!, label);
  setText(row.children[2]!, value);
  row.ariaLabel = name ?? null;
  if (kind === 'radio') row.ariaChecked = String(isChecked);
}
