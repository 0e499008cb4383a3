import type { Sample } from './sample';

const LINE_LENGTH: number = 52;

/** The code that plays a sample. It is printed from the sample's own items, so it cannot go out of date. */
export function codeOf({ setup, items }: Sample): string {
  const call =
    items.length === 1 ? `player.setMediaItem(${print(items[0], '')});` : `player.setMediaItems(${print(items, '')});`;
  return [...(setup ? [setup, ''] : []), call, 'player.prepare();', 'player.play();'].join('\n');
}

/** Prints plain data as JavaScript, on one line where that fits. */
function print(value: unknown, indent: string): string {
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${indent}  `;
  const isArray = Array.isArray(value);
  const entries = Object.entries(value).map(([key, each]) => {
    const name = /^[a-z]\w*$/i.test(key) ? key : print(key, inner);
    return (isArray ? '' : `${name}: `) + print(each, inner);
  });
  const line = isArray ? `[${entries.join(', ')}]` : `{ ${entries.join(', ')} }`;
  if (indent !== '' && indent.length + line.length < LINE_LENGTH && !line.includes('\n')) return line;
  return [line[0], ...entries.map((entry) => `${inner}${entry},`), indent + line.at(-1)!].join('\n');
}
