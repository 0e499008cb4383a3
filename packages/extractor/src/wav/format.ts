import type { ContainerFormat } from '../extractor';

/** WAVE in RIFF, RIFX, RF64 or BW64. */
export const wavFormat: ContainerFormat = {
  name: 'WAV',
  extensions: ['wav', 'wave', 'bwf', 'rf64'],
  mimeTypes: ['audio/wav', 'audio/wave', 'audio/x-wav', 'audio/vnd.wave'],
  sniff(head: Uint8Array): boolean | undefined {
    if (head.length < 22) return undefined;
    // Format tags 0x50 and 0x55 are MPEG audio, which the MP3 extractor finds behind the header.
    return /^(RIF[FX]|RF64|BW64).{4}WAVE(?!fmt .{4}[PU]\0)/s.test(String.fromCharCode(...head.subarray(0, 22)));
  },
  load: async () => (await import('./wav-extractor')).createWavExtractor,
};
