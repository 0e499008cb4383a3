import { icon, part, setAttribute } from './dom';

/** A button with a picture on it. */
export interface IconButton {
  readonly element: HTMLButtonElement;
  /** Gives it a name, which is also its tooltip, and a picture. */
  readonly show: (label: string, iconPath: string) => void;
}

/** Makes a button that pages can style by `::part(control)` and by `::part(name)`. */
export function createButton(name: string): IconButton {
  const picture = icon('');
  const element = part('button', `control ${name}`, picture);
  element.type = 'button';
  return {
    element,
    show(label: string, iconPath: string): void {
      setAttribute(element, 'aria-label', label);
      setAttribute(picture.firstElementChild!, 'd', iconPath);
    },
  };
}
