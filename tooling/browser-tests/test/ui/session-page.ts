import { createPlayer } from '/player/exoweb.js';

export { connectMediaSession } from '../../../../packages/ui/src/session/media-session';
export { keepScreenAwake } from '../../../../packages/ui/src/session/wake-lock';

/** What the browser has been told, which it does not tell back. */
export const handlers = {};
export const told = { position: undefined };
export const anchors = [];
export const objectUrls = new Set();
export const violations = [];

function spy(target, name, listener) {
  const original = target[name];
  target[name] = function (...args) {
    const result = original.apply(this, args);
    listener(args, result, this);
    return result;
  };
}

spy(navigator.mediaSession, 'setActionHandler', ([name, handler]) => {
  if (handler) handlers[name] = handler;
  else delete handlers[name];
});
spy(navigator.mediaSession, 'setPositionState', ([position]) => (told.position = position));
// A player whose sound is slow to start plays an empty element too, to learn whether it is blocked.
spy(HTMLAudioElement.prototype, 'play', (_args, _result, audio) => {
  if (audio.loop && !anchors.includes(audio)) anchors.push(audio);
});
// The probes make object URLs too, for scripts.
spy(URL, 'createObjectURL', ([blob], url) => /^(audio|image)\//.test(blob.type) && objectUrls.add(url));
spy(URL, 'revokeObjectURL', ([url]) => objectUrls.delete(url));
document.addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));

export function create(...items) {
  const player = createPlayer({ surface: document.querySelector('#stage') });
  player.setMediaItems(items);
  player.prepare();
  return player;
}

export function session() {
  const { metadata, playbackState } = navigator.mediaSession;
  return {
    title: metadata?.title,
    artist: metadata?.artist,
    album: metadata?.album,
    artwork: metadata?.artwork.map(({ src }) => src),
    playbackState,
    actions: Object.keys(handlers).sort(),
    position: told.position,
    soundingAnchors: anchors.filter((audio) => !audio.paused && audio.readyState > 2).length,
  };
}
