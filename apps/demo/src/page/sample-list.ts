import { codeOf } from '../samples/code';
import type { Sample, SampleGroup } from '../samples/sample';
import { announce, find, instantiate } from './dom';

/** What the list's buttons do. */
export interface SampleActions {
  play(sample: Sample): void;
  add(sample: Sample): void;
}

/** The storyboard's layout. */
const COLUMNS: number = 8;
const ROWS: number = 4;

/** Lists the samples. The one that was chosen last, at first `first`, is unfolded to show its code. */
export function showSamples(groups: readonly SampleGroup[], first: Sample, actions: SampleActions): void {
  const details = find('#sample-details', HTMLElement);
  const unfold = (row: HTMLElement, sample: Sample): void => {
    details.parentElement?.querySelector('.play')?.removeAttribute('aria-current');
    find('.play', HTMLElement, row).ariaCurrent = 'true';
    find('p', HTMLElement, details).textContent = sample.description ?? '';
    find('code', HTMLElement, details).replaceChildren(...highlight(codeOf(sample)));
    row.append(details);
  };

  for (const { title, note, samples } of groups) {
    const group = instantiate('group-template');
    find('h3', HTMLElement, group).textContent = title;
    find('p', HTMLElement, group).textContent = note ?? '';
    for (const sample of samples) {
      const row = createRow(sample);
      find('.play', HTMLElement, row).addEventListener('click', () => {
        actions.play(sample);
        unfold(row, sample);
        row.scrollIntoView({ block: 'nearest' });
      });
      find('.add', HTMLElement, row).addEventListener('click', () => {
        actions.add(sample);
        announce(`Added ${sample.title} to the playlist`);
      });
      find('ul', HTMLElement, group).append(row);
      if (sample === first) unfold(row, sample);
    }
    find('#samples', HTMLElement).append(group);
  }
}

function createRow({ title, summary, pictureSecond }: Sample): HTMLElement {
  const row = instantiate('sample-template');
  find('.title', HTMLElement, row).textContent = title;
  find('.summary', HTMLElement, row).textContent = summary;
  find('.add', HTMLElement, row).ariaLabel = `Add ${title} to the playlist`;
  const picture = find('.picture', HTMLElement, row);
  if (pictureSecond === undefined) picture.remove();
  else {
    const [column, line] = [pictureSecond % COLUMNS, Math.floor(pictureSecond / COLUMNS)];
    picture.style.backgroundPosition = `${(100 * column) / (COLUMNS - 1)}% ${(100 * line) / (ROWS - 1)}%`;
  }
  return row;
}

/** Wraps comments, strings and constants in spans. */
function highlight(code: string): (Node | string)[] {
  return code.split(/(\/\/.*|'[^']*'|\b\d+\b|\btrue\b)/).map((text, index) => {
    if (index % 2 === 0) return text;
    const className = text.startsWith('//') ? 'comment' : text.startsWith("'") ? 'string' : 'constant';
    return Object.assign(document.createElement('span'), { className, textContent: text });
  });
}
