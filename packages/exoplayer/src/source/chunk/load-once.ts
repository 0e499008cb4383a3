import { PlaybackError } from '@exoweb/common';

/** Makes a function that fetches some code once. A failure is `module-load-failed`, and the next call tries afresh. */
export function loadOnce<Code>(name: string, load: () => Promise<Code>): () => Promise<Code> {
  let code: Promise<Code> | undefined;
  return () =>
    (code ??= load().catch((cause: unknown) => {
      code = undefined;
      const advice = "check the connection, and that all of the player's files are served";
      throw new PlaybackError('module-load-failed', `cannot load the ${name} code; ${advice}`, { cause });
    }));
}
