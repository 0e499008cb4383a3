import type { PcmChunk } from '../messages';
import type { Envelope } from './envelope';
import { FRAMES_PER_MS } from './scope';

const CROSS_FADE_FRAMES: number = Math.round(10 * FRAMES_PER_MS);

/** A chunk in its place in the queue. */
interface Link {
  readonly chunk: PcmChunk;
  /** The number of the chunk's first frame, whether or not that is played. */
  readonly firstFrame: number;
  endFrame: number;
  next: Link | undefined;
}

/** The sound that waits to be played. Playing it allocates nothing. */
export class PcmQueue {
  #head: Link | undefined;
  #last: Link | undefined;
  #frame: number = 0;
  /** The number of the next frame to be pushed. After a very late replacement it is behind `frame`. */
  #endFrame: number = 0;

  /** How many frames have left the queue since it was cleared. */
  get frame(): number {
    return this.#frame;
  }

  get isEmpty(): boolean {
    return !this.#head;
  }

  /** Whether nothing has been pushed since it was cleared. */
  get isFresh(): boolean {
    return this.#endFrame === 0;
  }

  push(chunk: PcmChunk): void {
    const firstFrame = chunk.replacesFrom ?? this.#endFrame;
    this.#endFrame = firstFrame + chunk.frameCount;
    const link: Link = { chunk, firstFrame, endFrame: this.#endFrame, next: undefined };
    if (chunk.replacesFrom !== undefined) {
      const frame = Math.max(firstFrame, this.#frame);
      this.#fadeInto(link, frame);
      this.#cutAt(frame);
    }
    if (link.endFrame <= Math.max(firstFrame, this.#frame)) return;
    if (this.#head && this.#last) this.#last.next = link;
    else this.#head = link;
    this.#last = link;
  }

  clear(): void {
    this.#head = this.#last = undefined;
    this.#endFrame = this.#frame = 0;
  }

  /** Drops up to `count` frames, and returns how many it dropped. */
  skip(count: number): number {
    const first = this.#frame;
    const end = first + count;
    while (this.#head && this.#frame < end) {
      this.#advance(this.#head, Math.min(end, this.#head.endFrame) - this.#frame);
    }
    return this.#frame - first;
  }

  /** Writes frames from `start` until `end`, the queue is dry or a fade-out has ended. Returns where it stopped. */
  play(output: readonly Float32Array[], start: number, end: number, envelope: Envelope, isPlaying: boolean): number {
    let at = start;
    for (let link = this.#head; link && at < end && envelope.step(isPlaying); link = this.#head, at++) {
      const gain = envelope.value;
      for (let index = 0; index < link.chunk.channelCount; index++) {
        const channel = output[index];
        if (channel) channel[at] = gain * sampleAt(link, index, this.#frame);
      }
      this.#advance(link, 1);
    }
    return at;
  }

  #advance(head: Link, count: number): void {
    this.#frame += count;
    if (this.#frame >= head.endFrame) this.#head = head.next;
  }

  /** Mixes the queued sound from `start` on, fading out, into the same frames of the link that will replace it. */
  #fadeInto(link: Link, start: number): void {
    const { samples, channelCount, frameCount } = link.chunk;
    const length = Math.min(CROSS_FADE_FRAMES, link.endFrame - start);
    let old = this.#head;
    for (let frame = start; frame < start + length; frame++) {
      while (old && old.endFrame <= frame) old = old.next;
      const weight = (frame - start + 1) / length;
      for (let index = 0; index < channelCount; index++) {
        const value = weight * sampleAt(link, index, frame) + (old ? (1 - weight) * sampleAt(old, index, frame) : 0);
        samples[index * frameCount + frame - link.firstFrame] = value;
      }
    }
  }

  #cutAt(frame: number): void {
    if (frame === this.#frame) this.#head = undefined;
    let link = this.#head;
    while (link && link.endFrame < frame) link = link.next;
    if (!link) return;
    link.endFrame = frame;
    link.next = undefined;
    this.#last = link;
  }
}

function sampleAt({ chunk, firstFrame }: Link, channel: number, frame: number): number {
  return chunk.samples[channel * chunk.frameCount + frame - firstFrame] ?? 0;
}
