// @ts-check
// Runs on the audio thread. It is JavaScript, and imports nothing, because it is served exactly as it is written.

/** @import { PcmChunk, WorkletCommand, WorkletReport, WorkletSchedule } from './messages' */

/**
 * @type {{
 *   AudioWorkletProcessor: new () => { readonly port: MessagePort },
 *   registerProcessor(name: string, processor: unknown): void,
 *   readonly sampleRate: number,
 * }}
 */
const scope = /** @type {never} */ (globalThis);

const FRAMES_PER_MS = scope.sampleRate / 1000;
/** The length of every fade: long enough not to click, and too short to be heard as a fade. */
const RAMP_FRAMES = Math.round(5 * FRAMES_PER_MS);
const MAX_CHANNELS = 8;
/** Longer than a device's buffer. It is also the time between reports. */
const WINDOW_MS = 200;
/** A device that has just started renders ahead for a moment, to fill its buffers. */
const SETTLING_MS = 100;
/** A larger move of the origin is reported at once. */
const MAX_ORIGIN_ERROR_MS = 4;

/**
 * Relates the context's clock to `Date.now`, the one clock that this thread shares with the engine. Rendering comes in
 * bursts and may be late, so it goes by the block that was rendered furthest ahead of its time.
 */
class ClockOrigin {
  unixMs = Infinity;
  #earliestInWindow = Infinity;
  #windowStartMs = 0;
  /** The context time from which the origin can be trusted. */
  settledAtMs = 0;

  /**
   * @param {number} contextMs The end of the block that is being rendered.
   * @returns {boolean} Whether a window has ended.
   */
  update(contextMs) {
    const origin = Date.now() - contextMs;
    if (Math.abs(origin - this.unixMs) > WINDOW_MS) {
      // The context was suspended, or the device's clock was set.
      this.unixMs = this.#earliestInWindow = origin;
      this.settledAtMs = contextMs + SETTLING_MS;
    }
    this.#earliestInWindow = Math.min(this.#earliestInWindow, origin);
    this.unixMs = Math.min(this.unixMs, origin);
    if (contextMs - this.#windowStartMs < WINDOW_MS) return false;
    this.unixMs = this.#earliestInWindow;
    this.#earliestInWindow = Infinity;
    this.#windowStartMs = contextMs;
    return true;
  }
}

/** Plays the queue that a sink fills. `process` allocates nothing but its reports. */
class QueueProcessor extends scope.AudioWorkletProcessor {
  /** @type {MessagePort | undefined} */
  #sinkPort;
  #isClosed = false;
  /** The context's clock, in frames. It is counted here, as Chromium's `currentFrame` lags while the graph changes. */
  #blockStart = 0;
  /** @type {PcmChunk | undefined} */
  #head;
  /** @type {PcmChunk | undefined} */
  #last;
  #headOffset = 0;
  #epoch = 0;
  /** How many frames have left the queue since the last flush. */
  #frame = 0;
  #isPlaying = false;
  /** Whether the last frame of output came from the queue. */
  #isMoving = false;
  /** @type {WorkletSchedule | undefined} */
  #schedule;
  #metScheduleId = 0;
  /** The fade of a start or a stop, from 0 to RAMP_FRAMES. */
  #level = RAMP_FRAMES;
  #gain = 1;
  #targetGain = 1;
  #gainFramesLeft = 0;
  /** The fade-out of sound that has been flushed. */
  #tail = Array.from({ length: MAX_CHANNELS }, () => new Float32Array(RAMP_FRAMES));
  #tailStart = 0;
  #tailEnd = 0;
  #origin = new ClockOrigin();
  #reportedOriginMs = 0;
  #reportedFrame = 0;

  constructor() {
    super();
    this.port.onmessage = (/** @type {MessageEvent<MessagePort | 'close'>} */ { data }) => {
      if (data === 'close') {
        this.#isClosed = true;
        this.#head = this.#last = undefined;
        this.#sinkPort?.close();
      } else {
        this.#sinkPort = data;
        data.onmessage = (/** @type {MessageEvent<WorkletCommand>} */ event) => this.#obey(event.data);
      }
    };
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs Silent until written to.
   * @returns {boolean}
   */
  process(_inputs, outputs) {
    const output = outputs[0];
    if (!output?.[0] || this.#isClosed) return !this.#isClosed;
    const length = output[0].length;
    const isReportDue = this.#origin.update((this.#blockStart + length) / FRAMES_PER_MS);
    let start = this.#playTail(output, length);
    if (this.#schedule) start = this.#meetSchedule(this.#schedule, start, length);

    const firstFrame = this.#frame;
    const end = this.#isPlaying || this.#isMoving ? this.#playQueue(output, start, length) : start;
    if (end > start && !this.#isMoving) this.#report(true, firstFrame, start);
    if (end < length && this.#isMoving) this.#report(false, this.#frame, end);
    const hasOriginMoved =
      this.#isMoving && Math.abs(this.#origin.unixMs - this.#reportedOriginMs) > MAX_ORIGIN_ERROR_MS;
    if (hasOriginMoved || (isReportDue && this.#frame !== this.#reportedFrame)) {
      this.#report(this.#isMoving, this.#frame, length);
    }
    this.#blockStart += length;
    return true;
  }

  /** @param {WorkletCommand} command */
  #obey(command) {
    switch (command.type) {
      case 'pcm':
        if (this.#head && this.#last) this.#last.next = command;
        else this.#head = command;
        if (!this.#last) this.#level = command.fadeIn ? 0 : RAMP_FRAMES;
        this.#last = command;
        break;
      case 'play':
        this.#isPlaying = true;
        this.#schedule = command.schedule?.id === this.#metScheduleId ? undefined : command.schedule;
        break;
      case 'pause':
        this.#isPlaying = false;
        this.#schedule = undefined;
        if (!this.#isMoving && this.#frame > 0) this.#level = 0;
        break;
      case 'flush':
        this.#flush(command.epoch);
        break;
      case 'gain':
        this.#targetGain = command.gain;
        this.#gainFramesLeft = this.#isMoving ? RAMP_FRAMES : 0;
        break;
    }
  }

  /** @param {number} epoch */
  #flush(epoch) {
    this.#isPlaying = false;
    if (this.#isMoving) {
      for (const channel of this.#tail) channel.fill(0);
      this.#tailStart = 0;
      this.#tailEnd = this.#playQueue(this.#tail, 0, RAMP_FRAMES);
    }
    this.#head = this.#last = this.#schedule = undefined;
    this.#headOffset = this.#frame = this.#reportedFrame = this.#gainFramesLeft = 0;
    this.#isMoving = false;
    this.#epoch = epoch;
  }

  /**
   * @param {Float32Array[]} output
   * @param {number} length
   * @returns {number} How many frames it wrote.
   */
  #playTail(output, length) {
    const count = Math.min(length, this.#tailEnd - this.#tailStart);
    for (let index = 0; count > 0 && index < output.length; index++) {
      const to = output[index];
      const from = this.#tail[index];
      for (let i = 0; to && from && i < count; i++) to[i] = from[this.#tailStart + i] ?? 0;
    }
    this.#tailStart += count;
    return count;
  }

  /**
   * Drops the frames that are overdue.
   * @param {WorkletSchedule} schedule
   * @param {number} start The first free frame of the block.
   * @param {number} length
   * @returns {number} Where in the block the queue is to start, which is `length` if it is not yet.
   */
  #meetSchedule(schedule, start, length) {
    // A schedule that comes during a fade-out starts afresh.
    if (this.#isMoving) {
      this.#report(false, this.#frame, start);
      this.#level = 0;
    }
    if (this.#blockStart / FRAMES_PER_MS < this.#origin.settledAtMs) return length;
    const scheduledAt = Math.round((schedule.unixMs - this.#origin.unixMs) * FRAMES_PER_MS);
    let lateCount = schedule.frame + this.#blockStart + start - scheduledAt - this.#frame;
    while (lateCount > 0 && this.#head) {
      const count = Math.min(lateCount, this.#head.frameCount - this.#headOffset);
      this.#advance(this.#head, count);
      this.#level = 0;
      lateCount -= count;
    }
    if (!this.#head || start - lateCount >= length) return length;
    this.#metScheduleId = schedule.id;
    this.#schedule = undefined;
    return start - lateCount;
  }

  /**
   * Writes frames until the queue is dry or a fade-out has ended.
   * @param {Float32Array[]} output
   * @param {number} start
   * @param {number} end
   * @returns {number} Where it stopped.
   */
  #playQueue(output, start, end) {
    let at = start;
    for (let chunk = this.#head; chunk && at < end; chunk = this.#head, at++) {
      this.#level = this.#isPlaying ? Math.min(this.#level + 1, RAMP_FRAMES) : Math.max(this.#level - 1, 0);
      if (this.#level === 0) break;
      if (this.#gainFramesLeft === 0) this.#gain = this.#targetGain;
      else this.#gain += (this.#targetGain - this.#gain) / this.#gainFramesLeft--;
      const gain = this.#gain * (this.#level / RAMP_FRAMES);
      for (let index = 0; index < chunk.channelCount; index++) {
        const channel = output[index];
        if (channel) channel[at] = gain * (chunk.samples[index * chunk.frameCount + this.#headOffset] ?? 0);
      }
      this.#advance(chunk, 1);
    }
    return at;
  }

  /**
   * @param {PcmChunk} head
   * @param {number} count No more than it has left.
   */
  #advance(head, count) {
    this.#frame += count;
    this.#headOffset += count;
    if (this.#headOffset < head.frameCount) return;
    this.#head = head.next;
    this.#headOffset = 0;
  }

  /**
   * @param {boolean} isMoving
   * @param {number} frame
   * @param {number} offset Where in this block that was so.
   */
  #report(isMoving, frame, offset) {
    this.#isMoving = isMoving;
    this.#reportedFrame = frame;
    this.#reportedOriginMs = this.#origin.unixMs;
    /** @type {WorkletReport} */
    const report = {
      epoch: this.#epoch,
      frame,
      contextMs: (this.#blockStart + offset) / FRAMES_PER_MS,
      isMoving,
      scheduleId: this.#metScheduleId,
      originUnixMs: this.#origin.unixMs,
    };
    this.#sinkPort?.postMessage(report);
  }
}

scope.registerProcessor('exoweb-queue', QueueProcessor);
