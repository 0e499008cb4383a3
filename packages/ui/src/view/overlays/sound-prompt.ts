import { unmute } from '../controls/volume';
import { h, icon, part, setShown, setText } from '../dom';
import { icons } from '../icons';
import type { Binding, ViewPart } from '../view-part';

const styles: string = `
.sound-prompt { flex: none; order: -1; padding: 0 1.1em 0 .8em; }
.sound-prompt.blocked::before { content: ''; position: absolute; inset: 0; z-index: 1; }
@container view (height < 175px) { .sound-prompt:not(.blocked) { gap: 0; padding: 0 10px; font-size: 0; } }
`;

/**
 * Offers the sound that a browser's autoplay rules withhold: when playback waits for a gesture, and when it began muted
 * with no help from the user. It never mutes by itself, as only the app knows whether its media makes sense in silence.
 */
export function createSoundPrompt(view: HTMLElement): ViewPart {
  const label = h('span');
  const element = part('button', 'pill sound-prompt', icon(icons.muted), label);
  element.hidden = true;
  return {
    element,
    styles,
    bind({ player, strings, signal, watch }: Binding): void {
      const isBlocked = (): boolean => player.playWhenReady && player.playbackSuppressionReason === 'audio-blocked';
      let isUntouched = true;
      let beganMuted = false;
      // The press itself frees the sound. Were the prompt to go at once, the click would land on the picture, and pause.
      let isPressed = false;

      const render = (): void => {
        beganMuted = player.muted && (beganMuted || (isUntouched && player.isPlaying));
        const hasSound = player.currentTracks.groups.some(({ type, isSelected }) => type === 'audio' && isSelected);
        const isWaiting = isPressed || isBlocked();
        setShown(element, isWaiting || (beganMuted && hasSound && player.availableCommands.has('setMuted')));
        element.classList.toggle('blocked', isWaiting);
        setText(label, isWaiting ? strings.tapToPlay : strings.tapToUnmute);
      };
      const press = (event: Event): void => {
        isUntouched = false;
        if (!isBlocked()) return;
        if (!(event instanceof KeyboardEvent)) isPressed = true;
        else if (event.key === ' ' || event.key === 'k') {
          event.preventDefault();
          event.stopImmediatePropagation();
        }
      };
      const release = (): void => {
        if (!isPressed) return;
        isPressed = false;
        render();
      };
      const options = { signal, capture: true };
      for (const type of ['pointerdown', 'keydown']) view.addEventListener(type, press, options);
      for (const type of ['click', 'pointercancel', 'contextmenu']) view.addEventListener(type, release, options);
      view.addEventListener('pointerleave', (event) => event.pointerType === 'mouse' && release(), { signal });
      element.addEventListener('click', () => unmute(player), { signal });
      watch(render);
    },
  };
}
