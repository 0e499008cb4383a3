import { CameraMotionRenderer } from '@exoweb/exoplayer';
import { servePlayer } from '@exoweb/player/worker';

const listener = {
  onMotion: (motion) => postMessage({ motion }),
  onReset: () => postMessage({ isReset: true }),
};
servePlayer({
  configure(builder, defaults) {
    builder.setRenderersFactory(() => [...defaults.createRenderers(), new CameraMotionRenderer({ listener })]);
  },
});
