import type { PlaybackError } from '@exoweb/common';
import { runAll } from '../../playlist/run-all';
import { BaseMediaSource } from '../base-media-source';
import type { MediaSource, MediaSourceContext, TimelineListener } from '../media-source';

interface Child {
  readonly source: MediaSource;
  readonly release: () => void;
}

/** A source made of others. Call `prepareChild` from `onPrepare` or later; children are released with the source. */
export abstract class CompositeMediaSource extends BaseMediaSource {
  readonly #children: Set<Child> = new Set();

  /** The source's own failure, or else the first of its children's. */
  override get error(): PlaybackError | undefined {
    let error = super.error;
    for (const { source } of this.#children) error ??= source.error;
    return error;
  }

  override prepare(context: MediaSourceContext, onTimeline: TimelineListener): () => void {
    try {
      const release = super.prepare(context, onTimeline);
      return (): void => {
        release();
        this.#releaseChildrenIfUnused();
      };
    } catch (error) {
      this.#releaseChildrenIfUnused();
      throw error;
    }
  }

  /**
   * Starts a child, which may call `onTimeline` before this returns. Returns a function that releases the child early,
   * to call after releasing its periods. Valid while the source is prepared.
   */
  protected prepareChild(source: MediaSource, onTimeline: TimelineListener): () => void {
    const child: Child = { source, release: source.prepare(this.context, onTimeline) };
    this.#children.add(child);
    return (): void => this.#release(child);
  }

  #releaseChildrenIfUnused(): void {
    if (!this.isPrepared) runAll(this.#children, (child) => this.#release(child));
  }

  #release(child: Child): void {
    if (this.#children.delete(child)) child.release();
  }
}
