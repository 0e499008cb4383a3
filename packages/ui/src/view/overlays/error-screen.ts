import type { PlaybackError } from '@exoweb/common';
import { h, icon, part, setAttribute, setShown, setText } from '../dom';
import { icons } from '../icons';
import { fill, type UiStringName } from '../strings';
import type { Binding, ViewPart } from '../view-part';

const styles: string = `
.error {
  position: absolute; inset: 0; display: flex; flex-direction: column; align-items: center; justify-content: center; gap: 1em;
  padding: .5em 1.5em var(--exo-bar-height); text-align: center; background: #0e0e12;
}
.error > .icon { width: 3.4em; height: 3.4em; opacity: .85; }
.error-message { font-size: 1.25em; font-weight: 600; }
.error-code { margin-top: .3em; font-size: .9em; opacity: .75; user-select: text; }
@container view (height < 300px) {
  .error { gap: .7em; padding-bottom: var(--size); }
  .error > .icon { display: none; }
  .error-message { font-size: 1em; }
}
`;

/** What went wrong, in a viewer's terms. An error's own message is for developers, and in English. */
function explain({ code, httpStatus = 0 }: PlaybackError): UiStringName {
  if (code === 'insecure-context' || code === 'webcodecs-unavailable') return 'errorBrowser';
  if (code === 'live-stalled') return 'errorLiveStalled';
  if (code === 'io-network' || code === 'io-timeout' || code === 'module-load-failed' || httpStatus === 408) {
    return 'errorNetwork';
  }
  if (code.startsWith('io-')) return 'errorUnavailable';
  if (code.startsWith('drm-') || code === 'decryption-failed') return 'errorProtected';
  if (code.endsWith('-unsupported') || code === 'decoder-init-failed') return 'errorUnsupported';
  return code.endsWith('-malformed') || code === 'decoding-failed' ? 'errorDamaged' : 'errorOther';
}

export function createErrorScreen(): ViewPart {
  const message = part('div', 'error-message');
  const code = part('div', 'error-code');
  const alert = h('div', '', message, code);
  alert.role = 'alert';
  const retry = part('button', 'pill retry-button');
  const element = part('div', 'error', icon(icons.alert), alert, retry);
  element.hidden = true;
  return {
    element,
    styles,
    bind({ player, strings, signal, watch }: Binding): void {
      const tryAgain = (): void => {
        player.prepare();
        if (player.availableCommands.has('playPause')) player.play();
      };
      setText(retry, strings.retry);
      retry.addEventListener('click', tryAgain, { signal });
      watch(() => {
        const { error } = player;
        setShown(element, error !== undefined);
        setShown(retry, player.availableCommands.has('prepare'));
        setText(message, error ? strings[explain(error)] : '');
        setText(code, error ? fill(strings.errorCode, { code: error.code }) : '');
        setAttribute(code, 'title', error?.message);
      });
    },
  };
}
