import type { Row } from './suite';

/** How Exoweb's figure stands. */
export interface Verdict {
  /** To the best peer's, if there is one and it is not zero. */
  readonly ratio: number | undefined;
  /** Undefined if there is no target, or a player that it needs did not run. */
  readonly isMet: boolean | undefined;
}

/** Compares Exoweb's figure with the best peer's and with the target. */
export function judge({ medians: { Exoweb: own, ...peers }, target, isHigherBetter }: Row): Verdict {
  if (own === undefined) return { ratio: undefined, isMet: undefined };
  const figures = Object.values(peers);
  const best = figures.length > 0 ? (isHigherBetter ? Math.max : Math.min)(...figures) : undefined;
  const ratio = best ? own / best : undefined;
  const bound = target && ('absolute' in target ? target.absolute : best && best * target.ratio);
  if (bound === undefined) return { ratio, isMet: undefined };
  return { ratio, isMet: isHigherBetter ? own >= bound : own <= bound };
}

/** A Markdown table, with a column for each player that is in any row. */
export function formatTable(rows: readonly Row[]): string {
  const names = [...new Set(rows.flatMap(({ medians }) => Object.keys(medians)))];
  const head = ['figure', 'unit', ...names.map((name) => name.replace(/<.*>/, '`$&`')), 'ratio', 'target', ''];
  const body = rows.map((row) => {
    const { ratio, isMet } = judge(row);
    return [
      row.figure,
      row.unit,
      ...names.map((name) => formatNumber(row.medians[name])),
      ratio?.toFixed(2) ?? '',
      formatTarget(row),
      isMet === undefined ? '' : isMet ? 'met' : '**missed**',
    ];
  });
  const widths = head.map((title, column) => Math.max(3, title.length, ...body.map((cells) => cells[column]!.length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`)
    .join('\n');
}

function formatTarget({ target, unit, isHigherBetter }: Row): string {
  if (!target) return '';
  const bound = 'ratio' in target ? `${target.ratio}×` : `${formatNumber(target.absolute)} ${unit}`;
  return `${isHigherBetter ? '≥' : '≤'} ${bound}`;
}

function formatNumber(value: number | undefined): string {
  if (value === undefined) return '';
  return value.toLocaleString(
    'en',
    Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}
