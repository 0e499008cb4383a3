import type { Player, PlayerCommand } from '@exoweb/common';
import type { MediaController } from 'media-chrome';
import 'media-chrome/media-controller.js';
import { createMediaStore } from 'media-chrome/media-store/media-store.js';
import { h } from './dom';

/** What each of media-chrome's requests needs of the player. */
const NEEDS: Readonly<Record<string, PlayerCommand | undefined>> = {
  mediaplayrequest: 'playPause',
  mediapauserequest: 'playPause',
  mediamuterequest: 'setMuted',
  mediaunmuterequest: 'setMuted',
  mediavolumerequest: 'setVolume',
  mediaseekrequest: 'seekInCurrentMediaItem',
  mediaseektoliverequest: 'seekToDefaultPosition',
  mediaplaybackraterequest: 'setPlaybackParameters',
  medialooprequest: 'setRepeatMode',
  mediashowsubtitlesrequest: 'setTrackSelectionParameters',
  mediadisablesubtitlesrequest: 'setTrackSelectionParameters',
  mediatogglesubtitlesrequest: 'setTrackSelectionParameters',
  mediarenditionrequest: 'setTrackSelectionParameters',
  mediaaudiotrackrequest: 'setTrackSelectionParameters',
};

/** Makes a `<media-controller>` that changes the player only when a control asks, and only as its commands allow. */
export function createController(getPlayer: () => Player | undefined): MediaController {
  // Its own template has a <style>, which a Content-Security-Policy may refuse. It keeps a shadow root that it finds, and
  // in a document with no window it can be given one before its constructor runs.
  const element = document.implementation.createHTMLDocument().createElement('media-controller');
  const mediaSlot = h('slot');
  mediaSlot.name = 'media';
  element.attachShadow({ mode: 'open' }).append(mediaSlot, h('slot'));
  for (const name of ['nohotkeys', 'nodefaultstore', 'autohideovercontrols']) element.toggleAttribute(name);
  element.setAttribute('autohide', '3');
  customElements.upgrade(document.adoptNode(element));
  const controller = element as MediaController;

  // The player's settings are the app's: none come from localStorage, and a paused live stream resumes where it was.
  const options = { noVolumePref: true, noMutedPref: true, noSubtitlesLangPref: true, noAutoSeekToLive: true };
  const store = createMediaStore({ options });
  controller.mediaStore = {
    ...store,
    subscribe(listener: Parameters<typeof store.subscribe>[0]): () => void {
      // The position would restyle the controller four times a second, and only controls that an app slots in read it.
      const still = { mediaCurrentTime: undefined, mediaBuffered: undefined };
      const hasReaders = (): boolean => controller.mediaStateReceivers.some((receiver) => receiver !== controller);
      return store.subscribe((state) => listener(hasReaders() ? state : { ...state, ...still }));
    },
    dispatch(request: Parameters<typeof store.dispatch>[0]): void {
      const command = NEEDS[request.type];
      // A control's request is an Event. The controller's own turn subtitles off whenever it leaves the page.
      if (!command || (request instanceof Event && getPlayer()?.availableCommands.has(command)))
        store.dispatch(request);
    },
  };
  return controller;
}
