/** Reads a WebVTT file with the browser's own parser. A file that cannot be read has no cues, and is `undefined`. */
export function loadCueFile(uri: string): Promise<readonly VTTCue[] | undefined> {
  const video = document.createElement('video');
  const element = document.createElement('track');
  video.crossOrigin = 'anonymous';
  element.kind = 'metadata';
  element.src = uri;
  video.append(element);
  element.track.mode = 'hidden';
  // Nothing else holds the elements, and a browser may drop their request along with them.
  loading.add(video);
  return new Promise<readonly VTTCue[] | undefined>((resolve) => {
    element.onload = (): void => resolve(Array.from(element.track.cues ?? []) as VTTCue[]);
    element.onerror = (): void => resolve(undefined);
  }).finally(() => loading.delete(video));
}

const loading: Set<HTMLVideoElement> = new Set();
