import type { MediaController } from 'media-chrome';
import { createButton } from '../button';
import { setShown } from '../dom';
import { icons } from '../icons';
import type { Binding, ViewPart } from '../view-part';

function request(source: Element, type: string): void {
  source.dispatchEvent(new CustomEvent(type, { bubbles: true }));
}

export function createFullscreenButton(controller: MediaController): ViewPart {
  const { element, show } = createButton('fullscreen-button');
  const isOn = (): boolean => Boolean(controller.mediaStore.getState().mediaIsFullscreen);
  element.onclick = (): void => request(element, isOn() ? 'mediaexitfullscreenrequest' : 'mediaenterfullscreenrequest');
  return {
    element,
    bind({ strings, signal }: Binding): void {
      const render = (): void => {
        const action = isOn() ? 'exitFullscreen' : 'enterFullscreen';
        show(strings[action], icons[action]);
      };
      controller.addEventListener('mediaisfullscreen', render, { signal });
      setShown(element, document.fullscreenEnabled);
      render();
    },
  };
}

export function createPictureInPictureButton(controller: MediaController, surface: Element): ViewPart {
  const { element, show } = createButton('pip-button');
  const isOn = (): boolean => Boolean(controller.mediaStore.getState().mediaIsPip);
  element.onclick = (): void => request(element, isOn() ? 'mediaexitpiprequest' : 'mediaenterpiprequest');
  return {
    element,
    bind({ player, strings, signal, watch }: Binding): void {
      const render = (): void => {
        const action = isOn() ? 'exitPictureInPicture' : 'enterPictureInPicture';
        show(strings[action], icons[action]);
        // Only a <video> can float, and a player may draw on a canvas.
        const canFloat = document.pictureInPictureEnabled && player.videoSize && surface.querySelector('video');
        setShown(element, isOn() || Boolean(canFloat));
      };
      controller.addEventListener('mediaispip', render, { signal });
      watch(render);
    },
  };
}
