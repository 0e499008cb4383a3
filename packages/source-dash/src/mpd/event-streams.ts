import { PlaybackError } from '@exoweb/common';
import type { EventStream, MpdEvent } from './model';
import type { MpdElement } from './mpd-element';
import { parseBase64, parsePositive, parseUnsigned, parseUnsignedLong, ticksToUs } from './values';

/** Reads a period's event streams. A stream or an event that cannot be read is a warning. */
export function readEventStreams(period: MpdElement): EventStream[] {
  return period.all('EventStream').flatMap((element) => {
    const stream = period.document.attempt('the event stream', () => readEventStream(element));
    return stream instanceof PlaybackError ? [] : stream;
  });
}

function readEventStream(stream: MpdElement): EventStream {
  const schemeIdUri = stream.get('schemeIdUri');
  if (schemeIdUri === undefined) throw stream.error('has no schemeIdUri');
  const timescale = stream.read('timescale', parsePositive) ?? 1;
  const offset = stream.read('presentationTimeOffset', parseUnsignedLong) ?? 0n;
  const events = stream.all('Event').flatMap((element) => {
    const event = stream.document.attempt('the event', (): MpdEvent => {
      const duration = element.read('duration', parseUnsignedLong);
      return {
        id: element.hint('id', parseUnsigned),
        timeUs: ticksToUs((element.read('presentationTime', parseUnsignedLong) ?? 0n) - offset, timescale),
        durationUs: duration === undefined ? undefined : ticksToUs(duration, timescale),
        data: readBody(element),
      };
    });
    return event instanceof PlaybackError ? [] : event;
  });
  return { schemeIdUri, value: stream.get('value'), events: events.sort((a, b) => a.timeUs - b.timeUs) };
}

function readBody(event: MpdElement): Uint8Array {
  const { children, contentStart, contentEnd } = event.xml;
  const body = children.some((child) => typeof child !== 'string')
    ? event.document.text.slice(contentStart, contentEnd).trim()
    : event.text || (event.get('messageData') ?? '');
  if (event.get('contentEncoding')?.toLowerCase() !== 'base64') return new TextEncoder().encode(body);
  const data = parseBase64(body);
  if (!data) throw event.error('has a body that is not base64');
  return data;
}
