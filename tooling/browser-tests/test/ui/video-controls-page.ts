import 'media-chrome';
import 'media-chrome/menu';
import { add, child } from './video-page';

export * from './video-page';

/** Stock controls around an `<exo-video>`, whose picture fills `#stage`. */
export function mount(src, ...tracks) {
  const controller = child('media-controller', { autohide: '-1', noautoseektolive: '' });
  controller.style.cssText = 'display: block; width: 320px; height: 180px';
  document.querySelector('#stage').append(controller);
  controller.id = 'controller';
  const video = add('exo-video', undefined, controller);
  video.slot = 'media';
  video.append(...tracks.map((track) => child('track', track)));
  video.src = src;
  const names = `play-button mute-button volume-range time-range playback-rate-button captions-button pip-button
    rendition-menu audio-track-menu captions-menu`;
  const bar = document.createElement('div');
  bar.append(...names.split(/\s+/).map((name) => child(`media-${name}`, { mediacontroller: 'controller' })));
  bar.style.cssText = 'position: absolute; top: 220px; display: flex; flex-wrap: wrap; align-items: start';
  document.body.append(bar);
  return video;
}
