import { build } from 'esbuild';
import type { Options } from 'tsup';
import { packageConfig } from '../../tooling/config/src/tsup';

/** Builds the worklet apart from the rest, as a bundler copies it without the chunks that it might import. */
async function buildWorklet(): Promise<void> {
  await build({
    entryPoints: ['src/audio/audio-worklet.ts'],
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    target: 'es2022',
    // Under 4 KB, Vite would make it a data: URL, which a CSP refuses.
    minify: false,
  });
}

export default { ...packageConfig(), onSuccess: buildWorklet } satisfies Options;
