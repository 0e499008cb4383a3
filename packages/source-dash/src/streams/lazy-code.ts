import { PlaybackError } from '@exoweb/common';
import { defaultContainerFormats, type ContainerFormat, type ExtractorFactory } from '@exoweb/extractor';
import type * as Ts from './ts-segments';
import type * as Webm from './webm-segments';

/** Fetches the code that reads WebM, once. */
export const loadWebm: () => Promise<typeof Webm> = once('WebM', () => import('./webm-segments'));

/** Fetches the code that reads MPEG-TS, once. */
export const loadTs: () => Promise<typeof Ts> = once('MPEG-TS', () => import('./ts-segments'));

const fileLoaders: WeakMap<ContainerFormat, () => Promise<ExtractorFactory>> = new WeakMap();

/** Fetches the extractor of whole files of a type, once, if there is one. */
export async function loadFileExtractor(mimeType: string): Promise<ExtractorFactory | undefined> {
  const format = defaultContainerFormats.find(({ mimeTypes }) => mimeTypes.includes(mimeType));
  if (!format) return undefined;
  if (!fileLoaders.has(format))
    fileLoaders.set(
      format,
      once(format.name, () => format.load()),
    );
  return fileLoaders.get(format)!();
}

/**
 * Fetches the code for WebM, MPEG-TS and whole MP4 files, which is otherwise fetched when a manifest calls for it. A test on a
 * FakeClock awaits this first, as that clock does not wait for an import.
 */
export async function preloadDashCode(): Promise<void> {
  await Promise.all([loadWebm(), loadTs(), loadFileExtractor('video/mp4'), loadFileExtractor('video/webm')]);
}

/** A fetch that has failed is tried afresh. */
function once<Code>(name: string, load: () => Promise<Code>): () => Promise<Code> {
  let code: Promise<Code> | undefined;
  return () =>
    (code ??= load().catch((cause: unknown) => {
      code = undefined;
      const advice = "check the connection, and that all of the player's files are served";
      throw new PlaybackError('module-load-failed', `cannot load the ${name} code; ${advice}`, { cause });
    }));
}
