// Plays fixtures with nothing but the browser's own parts, to give the probes a known output.

function addToStage(element) {
  element.style.cssText = 'display: block; width: 100%; height: 100%; object-fit: contain';
  document.querySelector('#stage').replaceChildren(element);
  return element;
}

export async function loadVideo(name) {
  const video = addToStage(document.createElement('video'));
  video.src = `/media/${name}`;
  await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
  return video;
}

export async function playThroughWebAudio(name) {
  const context = await startContext();
  const video = await loadVideo(name);
  context.createMediaElementSource(video).connect(context.destination);
  await video.play();
}

/** Schedules a file to start 0.2 s from now, and returns that time on the performance clock. */
export async function playBuffer(name) {
  const context = await startContext();
  const buffer = await context.decodeAudioData(await (await fetch(`/media/${name}`)).arrayBuffer());
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.onended = () => (window.hasEnded = true);
  source.start(context.currentTime + 0.2);
  return performance.now() + 200;
}

async function startContext() {
  const context = new AudioContext({ sampleRate: 48_000 });
  await context.audioWorklet.addModule(URL.createObjectURL(new Blob([''], { type: 'text/javascript' })));
  return context;
}

/** Starts a worker that shows frame n, on a canvas or through a track, when it is sent n. */
export function startPainter(path) {
  const worker = new Worker(new URL('./painter-worker.js', import.meta.url), { type: 'module' });
  if (path === 'canvas') {
    const canvas = addToStage(document.createElement('canvas')).transferControlToOffscreen();
    worker.postMessage({ canvas }, [canvas]);
  } else {
    const generator = new MediaStreamTrackGenerator({ kind: 'video' });
    const video = addToStage(Object.assign(document.createElement('video'), { muted: true, autoplay: true }));
    video.srcObject = new MediaStream([generator]);
    worker.postMessage({ writable: generator.writable }, [generator.writable]);
  }
  return worker;
}
