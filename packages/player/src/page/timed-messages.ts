import type { Player } from '@exoweb/common';
import type { MessageTiming, PlayerMessage } from '@exoweb/exoplayer';
import type { ExtensionChannel } from '@exoweb/worker';
import { Extension, type TimedMessage } from '../protocol';

/** What to do at a position. */
export interface TimedAction {
  readonly message?: PlayerMessage;
  readonly listener?: () => void;
}

interface Entry extends TimedAction {
  readonly windowUid: string;
  readonly timing: MessageTiming;
}

/** The page's record of what the engine has scheduled for it. The engine keeps the time, as the page may be busy. */
export class TimedMessages {
  readonly #player: Player;
  readonly #extensions: ExtensionChannel;
  readonly #entries: Map<number, Entry> = new Map();
  #nextId: number = 0;

  constructor(player: Player, extensions: ExtensionChannel) {
    this.#player = player;
    this.#extensions = extensions;
    extensions.handle<number>(Extension.reached, (id) => this.#onReached(id));
    player.on('timeline', ({ timeline }) => {
      for (const [id, { windowUid }] of this.#entries)
        if (timeline.getIndexOfWindow(windowUid) === undefined) this.#cancel(id);
    });
  }

  /** Returns a function that cancels the action. Throws a RangeError if there is no such item or position. */
  add(timing: MessageTiming, action: TimedAction): () => void {
    const { positionMs, repeats, mediaItemIndex = this.#player.currentMediaItemIndex } = timing;
    if (!(positionMs >= 0)) throw new RangeError(`positionMs must be zero or more, not ${positionMs}`);
    const windowUid = this.#player.currentTimeline.getWindow(mediaItemIndex).uid;
    const entry: Entry = { ...action, windowUid, timing: { positionMs, repeats } };
    const id = this.#nextId++;
    this.#send(id, entry);
    this.#entries.set(id, entry);
    return (): void => this.#cancel(id);
  }

  /** Schedules everything again, with a new engine. */
  resend(): void {
    for (const [id, entry] of this.#entries) this.#send(id, entry);
  }

  clear(): void {
    this.#entries.clear();
  }

  #send(id: number, { windowUid, timing, message }: Entry): void {
    const mediaItemIndex = this.#player.currentTimeline.getIndexOfWindow(windowUid);
    this.#extensions.send(Extension.schedule, {
      id,
      timing: { ...timing, mediaItemIndex },
      message,
    } satisfies TimedMessage);
  }

  #cancel(id: number): void {
    if (this.#entries.delete(id)) this.#extensions.send(Extension.cancel, id);
  }

  #onReached(id: number): void {
    const entry = this.#entries.get(id);
    if (!entry?.timing.repeats) this.#cancel(id);
    try {
      entry?.listener?.();
    } catch (thrown) {
      reportError(thrown);
    }
  }
}
