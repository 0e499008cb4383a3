import type { AudioProcessor } from '../audio-processor';
import { SilenceSkippingProcessor } from './silence-skipping-processor';
import { SpeedPitchProcessor } from './speed-pitch-processor';

/** Makes the chain that serves a player's settings: silence skipping, then speed and pitch. It is for one renderer. */
export function createDefaultAudioProcessors(): AudioProcessor[] {
  return [new SilenceSkippingProcessor(), new SpeedPitchProcessor()];
}
