import type { Origin } from '@exoweb/origin';
import { startDemo } from './start-demo';

const DEFAULT_PORT: number = 8080;

async function listen(): Promise<Origin> {
  if (process.env.PORT) return startDemo(Number(process.env.PORT));
  try {
    return await startDemo(DEFAULT_PORT);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    return startDemo();
  }
}

console.log(`The Exoweb demo is at ${(await listen()).url()}`);
