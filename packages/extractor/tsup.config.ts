import { copyFile } from 'node:fs/promises';
import type { Options } from 'tsup';
import { packageConfig } from '../../tooling/config/src/tsup';
import { pruneMp4boxInEsbuild } from './prune-mp4box';

export default {
  ...packageConfig(),
  // Importing mp4box replaces its one registry of box parsers. With a copy of our own, an app's is left alone.
  noExternal: [/^mp4box/],
  esbuildPlugins: [pruneMp4boxInEsbuild],
  onSuccess: (): Promise<void> => copyFile('node_modules/mp4box/LICENSE', 'dist/mp4box.LICENSE'),
} satisfies Options;
