import type { Sample } from '@exoweb/common';
import type { TrackOutput } from '@exoweb/extractor';
import type { PeriodFeed } from '../period-feed';

const MANIFEST_SCHEME: string = 'urn:mpeg:dash:event:2012';
/** The copies of an event state its time from different segments, and round it differently. */
const SAME_EVENT_US: number = 50_000;
const MAX_REMEMBERED: number = 256;

interface InbandEvent {
  readonly scheme: string;
  readonly value: string;
  readonly id: string;
  readonly data: Uint8Array;
}

/** Passes on each `emsg` once, though several segments repeat it, and reports those that are about the manifest. */
export function watchEvents(track: TrackOutput, feed: PeriodFeed): TrackOutput {
  const seenUs = new Map<string, number>();
  return {
    format: (format) => track.format(format),
    end: () => track.end(),
    sample(sample: Sample): void {
      const { timeUs } = sample;
      const event = readEvent(sample.data);
      if (!event) return track.sample(sample);
      const { scheme, value, id, data } = event;
      const key = `${id} ${scheme} ${value} ${data.length}`;
      if (Math.abs(timeUs - (seenUs.get(key) ?? Infinity)) <= SAME_EVENT_US) return;
      if (seenUs.set(key, timeUs).size > MAX_REMEMBERED) seenUs.delete(seenUs.keys().next().value!);
      if (scheme === MANIFEST_SCHEME) feed.reportManifestEvent({ value, timeUs, data });
      track.sample(sample);
    },
  };
}

/** A box that this cannot read is left for the metadata renderer to report. */
function readEvent(box: Uint8Array): InbandEvent | undefined {
  // Version 0 has its two names before its numbers, and version 1 after. The id is the last number.
  const isOld = box[8] === 0;
  const start = isOld ? 12 : 32;
  const schemeEnd = box.indexOf(0, start);
  const valueEnd = schemeEnd < 0 ? -1 : box.indexOf(0, schemeEnd + 1);
  if (valueEnd < 0) return undefined;
  const idAt = isOld ? valueEnd + 13 : 28;
  const decoder = new TextDecoder();
  return {
    scheme: decoder.decode(box.subarray(start, schemeEnd)),
    value: decoder.decode(box.subarray(schemeEnd + 1, valueEnd)),
    id: box.subarray(idAt, idAt + 4).join(),
    data: box.subarray(isOld ? idAt + 4 : valueEnd + 1),
  };
}
