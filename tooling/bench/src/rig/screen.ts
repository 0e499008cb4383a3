import { INSET_SHARE } from '../film';
import { readScreen, recordTrace, type ScreenFrame, type Trace } from '../screen-trace';
import type { Page } from './bare-page';

/** What a page showed of the numbered film. */
export interface Recording {
  readonly trace: Trace;
  readonly frames: readonly ScreenFrame[];
}

/** Traces a bare page's screen, and any other categories, during `play`. */
export async function recordFilm(
  page: Page,
  play: () => Promise<void>,
  categories: readonly string[] = [],
): Promise<Recording> {
  const mark = (text: string): Promise<number> => page.evaluate((each) => performance.mark(each).startTime, text);
  const trace = await recordTrace(page, mark, play, categories);
  return { trace, frames: readScreen(trace, INSET_SHARE) };
}
