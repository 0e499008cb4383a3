import type { MediaMetadata } from '@exoweb/common';
import { h, icon, part, setAttribute, setShown, setText } from '../dom';
import { icons } from '../icons';
import { isAudioOnly } from '../media-kind';
import type { Binding, ViewPart } from '../view-part';

const styles: string = `
.audio-screen {
  --cover: min(100cqh - var(--exo-bar-height) - 12cqh, 34cqw);
  position: absolute; inset: 0; z-index: -1; display: flex; align-items: center; justify-content: center; gap: 4.5cqw;
  padding: 4cqh 7cqw var(--exo-bar-height); overflow: hidden;
  background: radial-gradient(120% 140% at 15% 0, color-mix(in srgb, var(--accent) 38%, #14141c), #0b0b10 75%);
}
.glow { position: absolute; inset: -15%; width: 130%; height: 130%; object-fit: cover; filter: blur(6cqw) saturate(1.5) brightness(.42); }
.artwork {
  position: relative; flex: none; display: grid; place-items: center; width: var(--cover); height: var(--cover); overflow: hidden;
  border-radius: 4%; background: rgb(255 255 255 / .1); box-shadow: 0 1.5cqw 5cqw rgb(0 0 0 / .5);
}
.artwork .icon { width: 45%; height: 45%; opacity: .6; }
.artwork img { position: absolute; width: 100%; height: 100%; object-fit: cover; }
.credits { position: relative; min-width: 0; font-size: clamp(13px, 2.1cqw, 56px); }
.credits:not(:has(> :not(:empty))) { display: none; }
.credits > * { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 1; overflow: hidden; overflow-wrap: anywhere; }
.track-title { -webkit-line-clamp: 2; font-size: 1.6em; font-weight: 700; line-height: 1.2; margin-bottom: .2em; }
.album { opacity: .75; }
@container view (height < 130px) { .audio-screen > :not(.glow) { display: none; } }
`;

/** What stands in for the picture of an item that has only sound: its cover, or else the poster, and its names. */
export function createArtwork(view: Element): ViewPart {
  const [glow, cover] = [h('img', 'glow'), h('img')] as const;
  const [title, artist, album] = [part('div', 'track-title'), part('div', 'artist'), part('div', 'album')] as const;
  const frame = part('div', 'artwork', icon(icons.note), cover);
  const element = part('div', 'audio-screen', glow, frame, h('div', 'credits', title, artist, album));
  for (const line of [title, artist, album]) line.dir = 'auto';
  for (const image of [glow, cover]) {
    image.alt = '';
    image.hidden = true;
    image.onload = image.onerror = (): void => setShown(image, image.naturalWidth > 0);
  }
  element.hidden = true;

  let source: string | Uint8Array | undefined;
  let objectUrl: string | undefined;
  const showCover = (next: string | MediaMetadata['artwork']): void => {
    const nextSource = typeof next === 'object' ? next.data : next;
    if (nextSource === source) return;
    source = nextSource;
    if (objectUrl) URL.revokeObjectURL(objectUrl);
    objectUrl = typeof next === 'object' ? URL.createObjectURL(new Blob([next.data.slice()])) : undefined;
    for (const image of [glow, cover]) {
      setAttribute(image, 'src', typeof next === 'object' ? objectUrl : next);
      if (!next) image.hidden = true;
    }
  };

  return {
    element,
    styles,
    bind({ player, signal, watch }: Binding): void {
      signal.addEventListener('abort', () => showCover(undefined));
      let isShown = false;
      watch(() => {
        // It stays while the next item's tracks are unknown, so that an album does not flash between its songs.
        isShown = isAudioOnly(player) ?? (isShown && player.mediaItemCount > 0);
        setShown(element, isShown);
        const metadata = isShown ? player.mediaMetadata : {};
        showCover(
          isShown ? (metadata.artworkUri ?? metadata.artwork ?? (view.getAttribute('poster') || undefined)) : undefined,
        );
        setText(title, metadata.title ?? view.getAttribute('media-title') ?? metadata.station ?? '');
        setText(artist, metadata.artist ?? '');
        setText(album, metadata.albumTitle ?? (metadata.title && metadata.station) ?? '');
      });
    },
  };
}
