import { loadContender, type ContenderName } from '../contenders/contenders';
import { nextEvent } from '../contenders/playback';

export { readInsets } from '../rig/read-insets';

/** A contender, or Exoweb with its UI. */
export type Subject = ContenderName | '<exo-player>';

/** Where a player is. Its pictures are counted by the `<video>` that shows them, which Exoweb has too. */
export interface Progress {
  readonly seconds: number;
  readonly frameCount: number;
}

const UI_URL: string = '/player/exoweb-ui.js';

const stage: HTMLElement = document.querySelector('#stage')!;
let media: { pause(): void; seconds(): number };

/** Resolves when the subject is playing in a stage of that width. */
export async function start(subject: Subject, uri: string, widthPx: number): Promise<void> {
  Object.assign(stage.style, { width: `${widthPx}px`, height: `${(widthPx * 9) / 16}px` });
  if (subject === '<exo-player>') {
    await import(UI_URL);
    const element = stage.appendChild(document.createElement('exo-player')) as unknown as HTMLVideoElement;
    Object.assign(element, { autoplay: true, src: uri });
    media = { pause: (): void => element.pause(), seconds: (): number => element.currentTime };
    await nextEvent(element, 'playing');
  } else {
    const playback = (await loadContender(subject))(stage, uri);
    const seconds = (): number => playback.video?.currentTime ?? playback.player!.currentPositionMs / 1000;
    media = { pause: (): void => playback.pause(), seconds };
    await playback.started;
  }
}

/** Pauses the subject. */
export function pause(): void {
  media.pause();
}

/** Where the subject is now. */
export function progress(): Progress {
  const video = findDeep(stage, 'video') as HTMLVideoElement;
  return { seconds: media.seconds(), frameCount: video.getVideoPlaybackQuality().totalVideoFrames };
}

/** Whether `<exo-player>` has its controls up. */
export function showsControls(): boolean {
  return !findDeep(stage, 'media-controller')!.hasAttribute('controlshidden');
}

function findDeep(root: ParentNode, tag: string): Element | undefined {
  for (const element of root.querySelectorAll('*')) {
    const found = element.localName === tag ? element : element.shadowRoot && findDeep(element.shadowRoot, tag);
    if (found) return found;
  }
  return undefined;
}
