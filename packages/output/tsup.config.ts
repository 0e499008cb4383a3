import { copyFile } from 'node:fs/promises';
import { packageConfig } from '../../tooling/config/src/tsup';

export default {
  ...packageConfig(),
  // Copied as it is, which also keeps it above the 4 KB under which Vite would make it a data: URL, that a CSP refuses.
  onSuccess: (): Promise<void> => copyFile('src/audio/audio-worklet.js', 'dist/audio-worklet.js'),
};
