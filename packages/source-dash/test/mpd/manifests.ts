import { parseMpd } from '../../src/mpd/parse-mpd';
import type { SegmentIndex } from '../../src/mpd/segment-index';

export const LIVE = 'type="dynamic" availabilityStartTime="2024-01-01T00:00:00Z" minimumUpdatePeriod="PT2S"';
export const TEMPLATE = '<SegmentTemplate media="$Number$" duration="2"/>';
export const SET = `<AdaptationSet>${TEMPLATE}<Representation id="a"/></AdaptationSet>`;

export function parse(text: string | Uint8Array, uri = 'https://a.test/dir/m.mpd') {
  const warnings: string[] = [];
  const bytes = typeof text === 'string' ? new TextEncoder().encode(text) : text;
  return { ...parseMpd(bytes, { uri, warn: (message) => warnings.push(message) }), warnings };
}

/** Parses a manifest of one adaptation set. */
export function parseSet(content: string, attributes = 'mediaPresentationDuration="PT10S"') {
  const mpd = parse(`<MPD ${attributes}><Period start="PT0S"><AdaptationSet>${content}</AdaptationSet></Period></MPD>`);
  const set = mpd.periods[0]!.adaptationSets[0]!;
  const representation = set.representations[0]!;
  return { ...mpd, set, representation, index: representation.index! };
}

export function parseTimeline(entries: string, template = 'media="$Number$-$Time$"', attributes?: string) {
  const timeline = `<SegmentTemplate ${template}><SegmentTimeline>${entries}</SegmentTimeline></SegmentTemplate>`;
  return parseSet(`${timeline}<Representation id="a" bandwidth="255"/>`, attributes);
}

/** Each segment as `uri start+duration`, in seconds. */
export function listOf(index: SegmentIndex) {
  return Array.from({ length: index.last - index.first + 1 }, (_, i) => {
    const { uri, startUs, durationUs, isBeforeHole } = index.segment(index.first + i)!;
    return `${uri} ${startUs / 1e6}+${durationUs / 1e6}${isBeforeHole ? ' hole' : ''}`;
  });
}
