import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MEDIA_DIRECTORY } from '@exoweb/fixtures';
import { startOrigin, type Origin } from '@exoweb/origin';

const PLAYER_DIRECTORY: string = fileURLToPath(new URL('../../../packages/player/dist/browser', import.meta.url));

/** The UI package looks for it beside its script. */
const SILENCE: Uint8Array = readFileSync(new URL('../../../packages/ui/src/session/silence.flac', import.meta.url));

const PAGE: string = `<!doctype html>
<meta charset="utf-8">
<title>Exoweb test</title>
<link rel="icon" href="data:,">
<body style="margin: 0">
<div id="stage" style="width: 320px; height: 180px; background: black"></div>
<button id="button">Click</button>`;

/** Starts an origin with the test page at `/`, the fixtures under `/media` and the built player under `/player`. */
export function startTestOrigin(): Promise<Origin> {
  return startOrigin({
    mounts: { '/media': MEDIA_DIRECTORY, '/player': PLAYER_DIRECTORY },
    routes: { '/': PAGE, '/bundles/silence.flac': SILENCE },
    cors: true,
  });
}
