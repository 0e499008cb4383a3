import { expect } from 'vitest';
import { CODE_LIMITS, describeSize, measureFetchedCode } from '../../src/fetched-code';
import { test } from '../../src/test';

test.for(CODE_LIMITS)(
  'the code fetched for $name is within its ceiling, or its budget where it has no ceiling',
  async (limit, { openPage, origin }) => {
    const code = await measureFetchedCode(origin, openPage, limit.uri);
    console.log(describeSize(limit, code));
    expect(code.totalKb, code.listing).toBeLessThanOrEqual(limit.ceilingKb ?? limit.budgetKb);
  },
);
