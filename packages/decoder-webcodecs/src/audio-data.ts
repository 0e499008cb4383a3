import type { Format } from '@exoweb/common';
import type { PcmBuffer } from '@exoweb/exoplayer';
import { hasCentreChannels } from './audio-quirks';

/** Copies sound out as planar floats in WAVE order, and closes `data`. */
export function takePcm(data: AudioData, format: Format): PcmBuffer {
  try {
    const { sampleRate, numberOfFrames, numberOfChannels } = data;
    if (numberOfFrames === 0) return { sampleRate, channels: [] };
    const channels = Array.from({ length: numberOfChannels }, (_, planeIndex) => {
      const channel = new Float32Array(numberOfFrames);
      data.copyTo(channel, { planeIndex, format: 'f32-planar' });
      return channel;
    });
    if (numberOfChannels === 4 && hasCentreChannels(format)) {
      // As 5.0, with the back centre shared between the surrounds.
      const surround = channels.pop()!.map((value) => value * Math.SQRT1_2);
      channels.push(surround, surround.slice());
    }
    return { sampleRate, channels };
  } finally {
    data.close();
  }
}
