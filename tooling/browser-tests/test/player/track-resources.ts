/** Wraps the WebCodecs classes of this thread. Returns a function that counts what they have made and left open. */
export function trackResources() {
  const made = { decoders: [], outputs: [] };
  for (const name of ['VideoDecoder', 'AudioDecoder']) {
    globalThis[name] = class extends globalThis[name] {
      constructor({ output, error }) {
        super({ output: (data) => (made.outputs.push(data), output(data)), error });
        made.decoders.push(this);
      }
    };
  }
  globalThis.VideoFrame = new Proxy(VideoFrame, {
    construct(target, args) {
      made.outputs.push(new target(...args));
      return made.outputs.at(-1);
    },
  });
  return () => ({
    madeDecoders: made.decoders.length,
    openDecoders: made.decoders.filter(({ state }) => state !== 'closed').length,
    // Closing a frame or a piece of audio takes its size away.
    openOutputs: made.outputs.filter((data) => data.codedWidth > 0 || data.numberOfFrames > 0).length,
  });
}
