import type { ExoPlayer, PlayerMessage } from '@exoweb/exoplayer';
import type { ExtensionChannel } from '@exoweb/worker';
import { Extension, type TimedMessage } from '../protocol';

/** Takes the page's messages for the renderers, and tells it when playback reaches the positions that it asked about. */
export function serveMessages(player: ExoPlayer, extensions: ExtensionChannel): void {
  const cancels = new Map<number, () => void>();
  const tellRenderers = (message: PlayerMessage): void => {
    for (const renderer of player.renderers) player.sendMessage(renderer, message);
  };

  extensions.handle<PlayerMessage>(Extension.rendererMessage, tellRenderers);
  extensions.handle<TimedMessage>(Extension.schedule, ({ id, timing, message }) => {
    const onReached = (): void => {
      if (message) tellRenderers(message);
      extensions.send(Extension.reached, id);
    };
    cancels.set(id, player.sendMessage(onReached, { type: Extension.reached }, timing));
  });
  extensions.handle<number>(Extension.cancel, (id) => {
    cancels.get(id)?.();
    cancels.delete(id);
  });
}
