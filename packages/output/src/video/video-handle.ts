/** The engine's end of a VideoOutput. It can be posted to a worker once, with the output's `transfer` list. */
export type VideoOutputHandle =
  | { readonly path: 'video'; readonly writable: WritableStream<VideoFrame> }
  | { readonly path: 'canvas'; readonly canvas: OffscreenCanvas };
