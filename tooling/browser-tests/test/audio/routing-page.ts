import { createPlayer } from '@exoweb/player';

export const log = [];
export const contexts = [];
export let player;

/** Makes a player whose engine runs on the page, or in a worker from each of `workerUrls` in turn. */
export function create({ workerUrls, ...options } = {}) {
  const thread = workerUrls
    ? { createWorker: () => new Worker(workerUrls.shift(), { type: 'module' }) }
    : { thread: 'page' };
  player = createPlayer({ ...thread, ...options });
  player.on('error', ({ code }) => log.push(code));
  player.on('warning', ({ code }) => log.push(code));
  return player;
}

/** Starts between two beeps, where the sound is a steady tone. */
export function play(name = 'aac.m4a') {
  player.setMediaItem({ uri: `/media/${name}` }, { startPositionMs: 100 });
  player.setRepeatMode('all');
  player.prepare();
  player.play();
}

export function halve(source, context) {
  const gain = new GainNode(context, { gain: 0.5 });
  source.connect(gain).connect(context.destination);
  contexts.push(context);
  log.push('routed');
  return () => {
    gain.disconnect();
    log.push('cleaned');
  };
}

export const tryDevice = (id) =>
  player.setAudioOutputDevice(id).then(
    () => 'done',
    ({ code, name }) => code ?? name,
  );

export async function listDevices() {
  (await navigator.mediaDevices.getUserMedia({ audio: true })).getTracks()[0].stop();
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter(({ kind }) => kind === 'audiooutput').map(({ deviceId }) => deviceId);
}
