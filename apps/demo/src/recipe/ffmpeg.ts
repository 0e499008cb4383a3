import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';

/** Where the recipe writes. */
export const OUTPUT_DIRECTORY: string = fileURLToPath(new URL('../../media/', import.meta.url));

/** Runs ffmpeg in the output folder, with `input` piped in. `options` is split at spaces. */
export async function ffmpeg(
  input: Iterable<ArrayBufferView>,
  options: string,
  ...lastArguments: readonly string[]
): Promise<void> {
  const args = [...`-v error -y -filter_threads 1 ${options}`.trim().split(/\s+/), ...lastArguments];
  const child = spawn('ffmpeg', args, { cwd: OUTPUT_DIRECTORY, stdio: ['pipe', 'inherit', 'inherit'] });
  function* bytes(): Iterable<Uint8Array> {
    for (const { buffer, byteOffset, byteLength } of input) yield new Uint8Array(buffer, byteOffset, byteLength);
  }
  await Promise.all([once(child, 'close'), pipeline(bytes, child.stdin)]);
  if (child.exitCode !== 0) throw new Error(`ffmpeg failed: ${args.join(' ')}`);
}
