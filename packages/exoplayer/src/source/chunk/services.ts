import type { MediaItem } from '@exoweb/common';
import { DefaultDataSource, DefaultRetryPolicy, type DataSource, type RetryPolicy } from '@exoweb/datasource';
import type { AdaptiveSelectionFactory } from '../../adaptive/adaptive-selection';
import type { BandwidthMeter } from '../../adaptive/bandwidth-meter';
import type { MediaSourceContext } from '../media-source';
import type { ChunkServices } from './chunk-source';

/** The options of every source that streams from a manifest. */
export interface StreamingOptions {
  readonly mediaItem: MediaItem;
  readonly dataSource?: DataSource;
  readonly retryPolicy?: RetryPolicy;
  /** By default, one that the sources of a player share. */
  readonly bandwidthMeter?: BandwidthMeter;
  readonly createSelection?: AdaptiveSelectionFactory;
}

/** Fills in the defaults, for one preparation of a source. */
export function createChunkServices(options: StreamingOptions, context: MediaSourceContext): ChunkServices {
  const { clock } = context;
  const ignore = (): void => undefined;
  return {
    clock,
    dataSource: options.dataSource ?? new DefaultDataSource({ clock }),
    retryPolicy: options.retryPolicy ?? new DefaultRetryPolicy(),
    // PLACEHOLDER: these two.
    bandwidthMeter: options.bandwidthMeter ?? {
      estimateBps: 1e6,
      latencyMs: undefined,
      startTransfer: () => ({ onOpened: ignore, onBytes: ignore, onEnd: ignore }),
    },
    createSelection:
      options.createSelection ??
      ((formats) => ({ select: ({ excluded }) => formats.findIndex((_, i) => !excluded.has(i)) })),
    warn: (warning) => context.warn(warning),
  };
}
