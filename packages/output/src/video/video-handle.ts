/** The engine's end of a VideoOutput. It can be posted to a worker once, with the output's `transfer` list. */
export type VideoOutputHandle =
  | {
      readonly path: 'video';
      readonly writable: WritableStream<VideoFrame>;
      /** Gets a message each time the element starts to listen to its track. It loses frames written before that. */
      readonly listening: MessagePort;
    }
  | { readonly path: 'canvas'; readonly canvas: OffscreenCanvas };
