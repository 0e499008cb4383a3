import { copyFile } from 'node:fs/promises';
import type { Options } from 'tsup';
import { packageConfig } from '../../tooling/config/src/tsup';

export default {
  ...packageConfig(),
  onSuccess: (): Promise<void> => copyFile('src/session/silence.flac', 'dist/silence.flac'),
} satisfies Options;
