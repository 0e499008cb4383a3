import { createTsSegmentExtractor } from '@exoweb/extractor/ts';
import { TickCounter } from '../timestamps/tick-counter';
import type { ContainerReader, ContainerReaderOptions } from './container-reader';

/** Reads transport streams. */
export function createTsReader({ output, timer, initialization }: ContainerReaderOptions): ContainerReader {
  const counter = new TickCounter();
  const extractor = createTsSegmentExtractor(output, {
    toTimeUs(ticks: number, type: string): number {
      const timeUs = counter.toTimeUs(ticks, type === 'metadata');
      if (type === 'video') timer.onPicture(timeUs);
      return timeUs;
    },
  });
  if (initialization) extractor.push(initialization);
  return {
    push: (bytes) => extractor.push(bytes),
    end(): void {
      extractor.endSegment();
      // Only a flush tells of a stream that has no program, which would otherwise be read to its end for nothing.
      if (!timer.hasSamples) extractor.flush();
    },
    flush: () => extractor.flush(),
  };
}
