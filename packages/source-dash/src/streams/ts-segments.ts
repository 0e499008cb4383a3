import type { Extractor, ExtractorOutput } from '@exoweb/extractor';
import { createTsSegmentExtractor } from '@exoweb/extractor/ts';

const WRAP_US: number = (2 ** 33 * 100) / 9;

/** Reads MPEG-TS segments. `offsetUs` is the media's time at the start of the period. */
export function createTsExtractor(
  output: ExtractorOutput,
  initialization: Uint8Array | undefined,
  offsetUs: number,
): Extractor {
  let nearUs = offsetUs;
  const extractor = createTsSegmentExtractor(output, {
    toTimeUs(ticks: number): number {
      const wrappedUs = (ticks * 100) / 9;
      nearUs = wrappedUs + Math.round((nearUs - wrappedUs) / WRAP_US) * WRAP_US;
      return nearUs - offsetUs;
    },
  });
  if (initialization) extractor.push(initialization);
  return {
    push: (bytes): undefined => void extractor.push(bytes),
    end(): 'done' {
      // In DASH a segment holds whole access units.
      extractor.flush();
      return 'done';
    },
    seek: (_position, timeUs): void => void (nearUs = timeUs),
  };
}
