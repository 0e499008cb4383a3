import type { PlaybackErrorData } from '@exoweb/common';
import type { AudioDevice } from '@exoweb/exoplayer';

/** Lets `createAudioSink` reach an audio output from any thread. It makes one sink. */
export interface AudioOutputHandle {
  readonly port: MessagePort;
}

/** Whether the page's AudioContext can play. */
export type OutputStatus =
  | { readonly state: 'starting' | 'blocked' }
  | { readonly state: 'ready'; readonly device: AudioDevice; readonly latencyMs: number }
  | { readonly state: 'failed'; readonly error: PlaybackErrorData };

/** From the page to the sink. The worklet's port comes before the first `ready`. */
export type PageMessage = OutputStatus | { readonly workletPort: MessagePort };

/** From the sink to the page. */
export type SinkRequest = 'prepare' | 'active' | 'inactive';

/** Asks that `frame` leave the queue at a time, by `Date.now`. */
export interface WorkletSchedule {
  readonly id: number;
  readonly frame: number;
  readonly unixMs: number;
}

/** A run of frames, one channel after the other. */
export interface PcmChunk {
  readonly type: 'pcm';
  readonly samples: Float32Array;
  readonly frameCount: number;
  readonly channelCount: number;
  /** Whether to fade in, if these are the first frames since a flush. */
  readonly fadeIn: boolean;
  /** Present if these take the place of all that is queued from that frame on. */
  readonly replacesFrom: number | undefined;
}

/** From the sink to the worklet. */
export type WorkletCommand =
  | PcmChunk
  | { readonly type: 'play'; readonly schedule: WorkletSchedule | undefined }
  | { readonly type: 'pause' }
  | { readonly type: 'flush'; readonly epoch: number }
  | { readonly type: 'gain'; readonly gain: number };

/** From the worklet to the sink: at `contextMs` on the AudioContext's clock, `frame` frames had left the queue. */
export interface WorkletReport {
  /** That of the last flush. */
  readonly epoch: number;
  readonly frame: number;
  readonly contextMs: number;
  /** Whether frames went on leaving from then. */
  readonly isMoving: boolean;
  /** The last schedule that was met. */
  readonly scheduleId: number;
  /** What to add to the context's clock to get `Date.now` at rendering. */
  readonly originUnixMs: number;
}
