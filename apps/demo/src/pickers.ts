import type { MediaItem } from '@exoweb/common';
import { element } from './element';
import { SAMPLES } from './samples';

/** Calls back with each URL, file or sample that the user picks. */
export function bindPickers(onPick: (item: MediaItem) => void): void {
  element('open', HTMLFormElement).addEventListener('submit', (event) => {
    event.preventDefault();
    onPick({ uri: element('url', HTMLInputElement).value.trim() });
  });

  const pickFile = (file: File | undefined): void => {
    if (file) onPick({ uri: file.name, data: file });
  };
  const picker = element('file', HTMLInputElement);
  picker.addEventListener('change', () => {
    pickFile(picker.files?.[0]);
    // Otherwise choosing the same file again would raise no event.
    picker.value = '';
  });
  for (const type of ['dragover', 'drop'] as const) {
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (type === 'drop') pickFile(event.dataTransfer.files[0]);
    });
  }

  for (const [name, title] of Object.entries(SAMPLES)) {
    const button = document.createElement('button');
    button.textContent = title;
    button.addEventListener('click', () => onPick({ uri: `media/${name}`, metadata: { title } }));
    element('samples', HTMLElement).append(button);
  }
}
