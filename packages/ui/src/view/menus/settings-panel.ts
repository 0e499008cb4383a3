import { h } from '../dom';
import { fill, type UiStringName } from '../strings';
import type { Binding } from '../view-part';
import { Menu, type MenuItem } from './menu';
import { settings, type Choice, type Setting } from './settings';

/** On a narrower screen, or in a lower view, the menu is a sheet at the foot of the screen. */
const SHEET_SCREEN: string = '(max-width: 480px)';
const SHEET_VIEW_HEIGHT_PX: number = 180;

const dismissals: WeakSet<Event> = new WeakSet();

/** Whether this press closed a menu, which is then all that it should do. */
export function hasDismissedMenu(pointerDown: Event): boolean {
  return dismissals.has(pointerDown);
}

/** The settings menu as a pop-up of its button: when it is open, and which page it shows. */
export class SettingsPanel {
  readonly element: HTMLElement;
  readonly #button: HTMLElement;
  readonly #menu: Menu = new Menu(() => this.close());
  #binding: Binding | undefined;
  #submenu: UiStringName | undefined;
  /** Set while the menu is open. */
  #opening: AbortController | undefined;

  constructor(button: HTMLElement) {
    this.element = h('div', 'settings-panel', this.#menu.element);
    this.element.hidden = true;
    this.#button = button;
    button.ariaHasPopup = 'menu';
    button.ariaExpanded = 'false';
    button.addEventListener('click', () => (this.#opening ? this.close() : this.#open(0)));
    button.addEventListener('keydown', (event) => {
      if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
      if (event.ctrlKey || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.#open(event.key === 'ArrowDown' ? 0 : -1);
    });
    // Around a sheet, the element is the shade over the page.
    this.element.addEventListener('click', (event) => event.target === this.element && this.close());
    this.element.addEventListener('mousedown', (event) => event.target === this.element && event.preventDefault());
  }

  bind(binding: Binding): void {
    this.#binding = binding;
    binding.signal.addEventListener('abort', () => this.close());
    binding.watch(() => this.#opening && this.#render());
  }

  /** Whether any setting has a choice. */
  hasRows(binding: Binding): boolean {
    // This runs at each event, and the speed settles it without naming any track.
    if (binding.player.availableCommands.has('setPlaybackParameters')) return true;
    return settings.some((setting) => setting.choices(binding, this.#container).length > 1);
  }

  close(): void {
    if (!this.#opening) return;
    this.#opening.abort();
    this.#opening = undefined;
    this.#button.ariaExpanded = 'false';
    if (this.element.matches(':focus-within')) this.#button.focus({ preventScroll: true });
    this.element.removeAttribute('popover');
    this.element.hidden = true;
  }

  get #container(): HTMLElement {
    return this.element.closest<HTMLElement>('media-controller') ?? this.element;
  }

  #open(focusIndex: number): void {
    if (!this.#binding || this.#binding.signal.aborted) return;
    this.close();
    this.#opening = new AbortController();
    this.#submenu = undefined;
    this.#button.ariaExpanded = 'true';
    this.element.hidden = false;
    const isCramped = matchMedia(SHEET_SCREEN).matches || this.#container.clientHeight < SHEET_VIEW_HEIGHT_PX;
    if (isCramped && 'showPopover' in this.element) {
      // Only the top layer escapes the view's clipping.
      this.element.popover = 'manual';
      this.element.showPopover();
    }
    this.#closeOnLeaving(this.#opening.signal);
    this.#render();
    this.#menu.focus(focusIndex);
  }

  #closeOnLeaving(signal: AbortSignal): void {
    const isOurs = (target: EventTarget | null): boolean =>
      target instanceof Node && (this.element.contains(target) || this.#button.contains(target));
    // Seen from the document, a press inside a closed shadow root has no path, so the view's root judges its own.
    let judged: Event | undefined;
    const onPress = (event: Event): void => {
      if (event === judged) return;
      judged = event;
      if (isOurs(event.target)) return;
      dismissals.add(event);
      this.close();
    };
    this.element.getRootNode().addEventListener('pointerdown', onPress, { signal, capture: true });
    this.element.ownerDocument.addEventListener('pointerdown', onPress, { signal });
    this.element.addEventListener(
      'focusout',
      ({ relatedTarget }) => relatedTarget && !isOurs(relatedTarget) && this.close(),
      { signal },
    );
  }

  #render(): readonly MenuItem[] {
    const binding = this.#binding!;
    const { strings } = binding;
    const rows = settings
      .map((setting) => ({ setting, choices: setting.choices(binding, this.#container) }))
      .filter(({ choices }) => choices.length > 1);
    const open = rows.find(({ setting }) => setting.name === this.#submenu);
    // The next item may not have the setting whose page is open.
    this.#submenu = open?.setting.name;
    const items = open
      ? this.#submenuItems(open.setting, open.choices)
      : rows.map(({ setting: { name, icon }, choices }): MenuItem => {
          const value = choices.find((choice) => choice.isChecked)?.label ?? '';
          return { key: name, kind: 'submenu', label: strings[name], value, icon, activate: () => this.#turnTo(name) };
        });
    if (items.length === 0) this.close();
    this.#menu.render(strings[this.#submenu ?? 'settings'], items);
    return items;
  }

  #submenuItems({ name }: Setting, choices: readonly Choice[]): MenuItem[] {
    const { strings } = this.#binding!;
    const label = strings[name];
    return [
      { key: 'back', kind: 'back', label, name: fill(strings.back, { menu: label }), activate: () => this.#turnTo() },
      ...choices.map((choice): MenuItem => ({
        key: `${name} ${choice.key}`,
        kind: 'radio',
        label: choice.label,
        isChecked: choice.isChecked,
        activate: (): void => {
          choice.choose();
          this.#render();
        },
      })),
    ];
  }

  /** Shows a submenu with the focus on its value, or the top page with the focus on the row that was left. */
  #turnTo(submenu?: UiStringName): void {
    const left = this.#submenu;
    this.#submenu = submenu;
    const index = this.#render().findIndex((item) => (submenu ? item.isChecked : item.key === left));
    this.#menu.focus(Math.max(index, 0));
  }
}
