import type { Cue, CueSpan } from '@exoweb/common';

// Far more than anyone can read at once, and little enough to lay out without holding up the page.
const MAX_CUES: number = 200;
const MAX_IMAGES: number = 16;
const MAX_CUE_LENGTH: number = 2000;
const MAX_TOTAL_LENGTH: number = 8000;
const MAX_LINES: number = 500;
const MAX_SPANS: number = 1000;
const MAX_NAME_LENGTH: number = 100;

/** The cues that have something to show, cut down to a bounded amount of work. */
export function limitCues(cues: readonly Cue[]): Cue[] {
  const kept: Cue[] = [];
  let lengthLeft = MAX_TOTAL_LENGTH;
  let linesLeft = MAX_LINES;
  let spansLeft = MAX_SPANS;
  let imagesLeft = MAX_IMAGES;
  for (const cue of cues) {
    if (kept.length === MAX_CUES || lengthLeft === 0 || linesLeft === 0) break;
    const lines = cue.text.slice(0, Math.min(MAX_CUE_LENGTH, lengthLeft)).split('\n', linesLeft);
    const text = lines.join('\n');
    if (cue.image ? imagesLeft-- <= 0 : text.trim() === '') continue;
    const spans = (cue.spans ?? []).slice(0, spansLeft).filter(({ start }) => start < text.length);
    lengthLeft -= text.length;
    linesLeft -= lines.length;
    spansLeft -= spans.length;
    kept.push({ ...cue, text, spans: spans.map(limitSpan) });
  }
  return kept;
}

function limitSpan(span: CueSpan): CueSpan {
  const cut = (text: string | undefined): string | undefined => text?.slice(0, MAX_NAME_LENGTH);
  // A reading is a few characters for each that it explains.
  const rubyLength = Math.min(MAX_NAME_LENGTH, 16 * (span.end - span.start));
  const ruby = span.ruby && { ...span.ruby, text: span.ruby.text.slice(0, rubyLength) };
  return { ...span, ruby, fontFamily: cut(span.fontFamily), language: cut(span.language), voice: cut(span.voice) };
}
