import { find, instantiate, setText } from './dom';

/** What a plot shows. */
export interface PlotOptions {
  readonly title: string;
  /** The name of each line. There may be one or two. */
  readonly series: readonly string[];
  /** The least that the top of the scale can be, so that noise does not fill the plot. */
  readonly leastTop: number;
  /** Whether zero is in the middle, and not at the bottom. */
  readonly isSigned?: boolean;
  readonly format: (value: number) => string;
}

/** The template's viewBox is as wide as the gaps between this many readings, and 100 high. */
const READING_COUNT: number = 61;

/** A line chart of the latest readings, with the newest in words. */
export class Plot {
  readonly element: HTMLElement = instantiate('plot-template');
  readonly #options: PlotOptions;
  readonly #readings: (readonly (number | undefined)[])[] = [];

  constructor(options: PlotOptions) {
    this.#options = options;
    this.element.ariaLabel = find('h3', HTMLElement, this.element).textContent = options.title;
    this.element.querySelectorAll('dl > div').forEach((entry, index) => {
      const name = options.series[index];
      if (name === undefined) entry.remove();
      else find('dt', HTMLElement, entry).textContent = name;
    });
    this.element.classList.toggle('signed', options.isSigned ?? false);
  }

  /** Adds a value for each line. An unknown one leaves a gap. */
  add(...values: readonly (number | undefined)[]): void {
    const { leastTop, isSigned, format } = this.#options;
    if (this.#readings.push(values) > READING_COUNT) this.#readings.shift();
    const top = roundUp(Math.max(leastTop, ...this.#readings.flat().map((value) => Math.abs(value ?? 0))));
    setText(find('.scale', HTMLElement, this.element), `${isSigned ? '±' : '0–'}${format(top)}`);
    const paths = this.element.querySelectorAll('path');
    this.element.querySelectorAll('dd').forEach((readout, series) => {
      const latest = values[series];
      setText(readout, latest === undefined ? '–' : format(latest));
      const steps = this.#readings.map(({ [series]: value }, index) => {
        if (value === undefined) return '';
        const share = isSigned ? (1 + value / top) / 2 : value / top;
        const command = this.#readings[index - 1]?.[series] === undefined ? 'M' : 'L';
        return `${command}${index + READING_COUNT - this.#readings.length} ${(100 - 100 * share).toFixed(1)}`;
      });
      paths[series]!.setAttribute('d', steps.join(''));
    });
  }
}

/** The next round number, so that the scale seldom changes. */
function roundUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(value));
  return [1, 1.5, 2, 3, 4, 6, 8, 10].find((factor) => factor * unit >= value)! * unit;
}
