import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import type { Options } from 'tsup';
import { packageConfig } from '../../tooling/config/src/tsup';
import { bundleForBrowsers } from './bundle-for-browsers';

/** Builds `dist/browser`, which needs no bundler. It is one flat folder, so every file finds the worker and the worklet. */
async function buildForBrowsers(): Promise<void> {
  await bundleForBrowsers('dist/browser');
  // Apart from the rest, so that it shares no chunk.
  await build({
    entryPoints: ['../output/dist/audio-worklet.js'],
    outdir: 'dist/browser',
    target: 'es2022',
    minify: true,
  });
  await copyFile('../extractor/dist/mp4box.LICENSE', 'dist/browser/mp4box.LICENSE');
  await copyFile('../ui/node_modules/media-chrome/LICENSE', 'dist/browser/media-chrome.LICENSE');
  await copyFile('../ui/src/session/silence.flac', 'dist/browser/silence.flac');
  const ac3Library = '../decoder-ac3/node_modules/@audio/decode-eac3';
  const notices = ['../decoder-ac3/NOTICE', `${ac3Library}/LICENSE`, `${ac3Library}/LICENSE.ffmpeg`];
  const texts = await Promise.all(notices.map((path) => readFile(path, 'utf8')));
  await writeFile('dist/browser/decode-eac3.LICENSE', texts.join('\n'));
}

const config: Options = packageConfig();

export default {
  ...config,
  entry: { ...config.entry, 'exoweb-worker': 'src/exoweb-worker.ts' },
  onSuccess: buildForBrowsers,
} satisfies Options;
