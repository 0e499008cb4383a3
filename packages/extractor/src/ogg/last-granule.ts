import { InputBuffer } from '../io/input-buffer';
import type { Link } from './chain';
import { PageReader } from './page-reader';

/** The last granule of a link's audio in `tail`, the end of the input. Unknown if the input ends with another link. */
export function findLastGranule(tail: Uint8Array, { stream, serials }: Link): number | undefined {
  const pages = new PageReader(InputBuffer.of(tail));
  let granule: number | undefined;
  let isPastFirstPages = false;
  for (let page = pages.next(); page; page = pages.next()) {
    if (!serials.has(page.serial) || (page.isFirst && isPastFirstPages)) return undefined;
    isPastFirstPages ||= !page.isFirst;
    if (page.serial === stream.serial) granule = page.granule ?? granule;
  }
  return granule;
}
