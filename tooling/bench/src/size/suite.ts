import { CODE_LIMITS, describeSize, measureFetchedCode, TestPage, type PageOptions } from '@exoweb/browser-tests';
import type { Rig } from '../rig/rig';
import type { Row, Suite, SuiteOptions } from '../suite';

/** The JavaScript that a browser fetches to play each format. A row's target is the budget, and not CI's ceiling. */
export const suite: Suite = {
  async *measure({ browser, origin }: Rig, options: SuiteOptions): AsyncIterable<Row> {
    if (options.pickPlayers(['Exoweb']).length === 0) return;
    for (const limit of CODE_LIMITS) {
      if (options.pickFormats([{ name: limit.name.split(',')[0]! }]).length === 0) continue;
      let page: TestPage | undefined;
      const open = async (what: PageOptions): Promise<TestPage> => (page = await TestPage.open(browser, origin, what));
      const code = await measureFetchedCode(origin, open, limit.uri).finally(() => page?.close());
      console.error(`${describeSize(limit, code)}\n  ${code.listing}`);
      yield {
        figure: `gzipped JavaScript: ${limit.name}`,
        unit: 'kB',
        medians: { Exoweb: code.totalKb },
        target: { absolute: limit.budgetKb },
      };
    }
  },
};
