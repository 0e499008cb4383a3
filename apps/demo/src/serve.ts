import { fileURLToPath } from 'node:url';
import { MEDIA_DIRECTORY } from '@exoweb/fixtures';
import { startOrigin, type Origin } from '@exoweb/origin';

const DEFAULT_PORT: number = 8080;

const mounts: Readonly<Record<string, string>> = {
  '/': fileURLToPath(new URL('../dist', import.meta.url)),
  '/player': fileURLToPath(new URL('../../../packages/player/dist/browser', import.meta.url)),
  '/media': MEDIA_DIRECTORY,
};

async function listen(): Promise<Origin> {
  if (process.env.PORT) return startOrigin({ mounts, port: Number(process.env.PORT) });
  try {
    return await startOrigin({ mounts, port: DEFAULT_PORT });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    return startOrigin({ mounts });
  }
}

console.log(`The Exoweb demo is at ${(await listen()).url()}`);
