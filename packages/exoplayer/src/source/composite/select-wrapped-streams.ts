import type { MediaPeriod, StreamRequest } from '../media-period';
import type { SampleStream } from '../sample-stream';

/** A stream that reads another. */
export interface WrappedStream extends SampleStream {
  readonly child: SampleStream;
}

/**
 * Selects tracks in `period` on behalf of one that wraps its streams. A wrapper lasts exactly as long as the stream in
 * it, since the player tells by identity whether a stream reads on undisturbed.
 */
export function selectWrappedStreams<Wrapper extends WrappedStream>(
  period: MediaPeriod,
  requests: readonly StreamRequest[],
  positionUs: number,
  wrap: (stream: SampleStream, request: StreamRequest) => Wrapper,
): { readonly streams: readonly Wrapper[]; readonly positionUs: number } {
  const wrappers = requests.map(({ current }) => current as Wrapper | undefined);
  const selected = period.selectTracks(
    requests.map(({ selection }, index) => ({ selection, current: wrappers[index]?.child })),
    positionUs,
  );
  const streams = selected.streams.map((stream, index) => {
    const wrapper = wrappers[index];
    return wrapper?.child === stream ? wrapper : wrap(stream, requests[index]!);
  });
  return { streams, positionUs: selected.positionUs };
}
