import type { PlayerSettings } from '@exoweb/common';
import type { PcmBuffer } from '../decoder/decoder';

/** Sound that says which media it stands for. The position is read from these times as the sound is heard. */
export interface AudioChunk extends PcmBuffer {
  /** The renderer time of the first frame. It may have a fraction. */
  readonly timeUs: number;
  /** The media time that each frame stands for: `1e6 / sampleRate`, unless the sound has been sped up or slowed down. */
  readonly usPerFrame: number;
}

/**
 * One step between the decoder and the output. Its input is continuous sound, also across the items of a playlist, whose
 * rate and channel count may change from one chunk to the next. The times of its output never go back.
 */
export interface AudioProcessor {
  /**
   * Drops all that is held, and takes the settings for the sound that follows. It is called before the first chunk, after
   * a seek, and when `playbackParameters` or `skipSilenceEnabled` change.
   */
  reset(settings: PlayerSettings): void;
  /** Returns the output that is ready. It must not write to the input's arrays, but may pass them on. */
  process(chunk: AudioChunk): readonly AudioChunk[];
  /** Returns all that is held, because the sound has ended for now. More may follow without a `reset`. */
  drain(): readonly AudioChunk[];
}
