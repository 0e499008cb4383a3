const frame: string = `
:host { display: block; position: relative; aspect-ratio: 16 / 9; overflow: hidden; background: #000; }
:host([hidden]), [hidden] { display: none !important; }
*, ::before, ::after { box-sizing: border-box; }
media-controller {
  --accent: var(--exo-accent-color, #ff3d57);
  --text: var(--exo-text-color, #fff);
  --panel: var(--exo-panel-color, rgb(24 24 28 / .92));
  --focus: var(--exo-focus-color, #8ab4ff);
  container: view / size; position: absolute; inset: 0; isolation: isolate; overflow: hidden; outline: 0;
  color: var(--text); color-scheme: dark; text-align: start;
  font: 400 14px / 1.35 var(--exo-font-family, system-ui, sans-serif);
  user-select: none; -webkit-user-select: none; -webkit-tap-highlight-color: transparent; touch-action: manipulation;
}
media-controller > * { --size: 40px; --gutter: 12px; --seek: 16px; --exo-bar-height: calc(var(--size) + var(--seek) + 8px); }
@media (pointer: coarse) { media-controller > * { --size: 44px; --seek: 28px; } }
@container view (width < 480px) { media-controller > * { --gutter: 4px; font-size: 13px; } }
@container view (width >= 1100px) { media-controller > * { --size: 48px; --gutter: 16px; font-size: 15px; } }
@container view (width >= 1800px) { media-controller > * { --size: 56px; --gutter: 24px; font-size: 18px; } }
@container view (width >= 3000px) { media-controller > * { --size: 88px; --gutter: 40px; font-size: 28px; } }
:host(:not(:fullscreen)) [keyboardfocus]:focus::after {
  content: ''; position: absolute; inset: 0; z-index: 4; border: 2px solid var(--focus); pointer-events: none;
}
:focus-visible:not(media-controller, exo-video) { outline: 2px solid var(--focus); outline-offset: -2px; }
exo-video { position: absolute; inset: 0; width: 100%; height: 100%; outline: 0; background: #000; }
/* The artwork lies under the media element, so that lyrics show over it. */
[audioonly] exo-video { background: none; }
[audioonly] exo-video::part(surface) { opacity: 0; }
.bound:not([controlshidden]) exo-video { --exo-subtitle-inset-bottom: var(--exo-bar-height); }
[unstarted] exo-video[poster]::part(subtitles) { visibility: hidden; }
/* Subtitles go over the scrim, and under all else. */
exo-video::part(subtitles), :where(.scrim ~ :not(.input-layer)) { z-index: 1; }
.input-layer, .overlay { position: absolute; inset: 0; }
.overlay { display: block; pointer-events: none; }
.overlay::slotted(*) { pointer-events: auto; }
.live-region { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
media-controller:not(.bound) > :not(exo-video, .overlay, .chrome, .scrim, .start-button),
media-controller:not(.bound) :is(.control-bar, .order, .sound-prompt),
:host([controls='false']) media-controller > :not(exo-video, .overlay, .audio-screen) { display: none !important; }
`;

const buttons: string = `
button { margin: 0; padding: 0; border: 0; color: inherit; background: none; font: inherit; cursor: pointer; }
.icon { flex: none; width: 24px; height: 24px; fill: currentColor; fill-rule: evenodd; pointer-events: none; }
.control, .row ::slotted(button) {
  position: relative; flex: none; display: inline-grid; place-items: center; min-width: var(--size); height: var(--size);
  padding: 0; border: 0; border-radius: calc(var(--size) / 2); color: inherit; background: none; font: inherit; cursor: pointer;
  transition: background-color .15s;
}
.control > .icon { width: calc(var(--size) * .58); height: calc(var(--size) * .58); }
.control:disabled { cursor: default; }
.control:disabled > .icon { opacity: .4; }
.control.on::before {
  content: ''; position: absolute; bottom: 10%; width: 10%; height: 10%; border-radius: 50%; background: var(--accent);
  forced-color-adjust: none;
}
.control.on > .icon { color: color-mix(in srgb, var(--accent) 75%, #fff); }
.control:not(:disabled, [aria-expanded='true']):is(:hover, :focus-visible)::after {
  content: attr(aria-label); position: absolute; bottom: calc(100% + 22px); z-index: 2; padding: .35em .65em; border-radius: 6px;
  background: var(--panel); font-size: .93em; font-weight: 500; white-space: nowrap; pointer-events: none;
  left: 50%; translate: -50%; animation: appear .15s .35s backwards;
}
.row .transport .control::after { left: 0; translate: none; }
.row .actions :is(.pip-button, .fullscreen-button).control::after { left: auto; right: 0; translate: none; }
.row:has(.control:hover) .control:not(:hover)::after { display: none; }
@keyframes appear { from { opacity: 0; } }
@media not (pointer: coarse) { .control:hover:not(:disabled), .row ::slotted(button:hover) { background-color: rgb(255 255 255 / .16); } }
@media (pointer: coarse) { .control::after { display: none; } }
.pill {
  display: flex; align-items: center; gap: .5em; height: var(--size); padding: 0 1.4em; border-radius: var(--size);
  color: #111; background: #fff; font-weight: 600; pointer-events: auto; box-shadow: 0 1px 6px rgb(0 0 0 / .35);
}
.pill:hover { background: #e4e4e8; }
.pill:focus-visible:not(media-controller, exo-video) { outline-offset: 2px; }
`;

// Time runs left to right in every language, so the bar is not mirrored. The title, menus and messages follow the page.
const layout: string = `
.chrome { position: absolute; inset: 0; display: flex; flex-direction: column; justify-content: end; pointer-events: none; }
.scrim {
  position: absolute; inset: 0; pointer-events: none;
  background: linear-gradient(to top, #000c, #0009 20%, #0005 40%, #00000028 60%, #0000000c 80%, #0000)
    bottom / 100% calc(var(--exo-bar-height) * 2.6) no-repeat;
}
.scrim:has(~ .chrome .title:not(:empty))::before {
  content: ''; display: block; height: calc(var(--size) * 3);
  background: linear-gradient(#000a, #0007 25%, #0004 45%, #00000020 65%, #0000000a 83%, #0000);
}
.top-bar { margin-bottom: auto; display: flex; align-items: center; gap: .8em; padding: calc(var(--gutter) / 2 + 4px) calc(var(--gutter) + 6px); }
.top-bar ::slotted(*) { pointer-events: auto; }
.title {
  flex: 1; overflow: hidden; font-size: 1.25em; font-weight: 500; line-height: calc(var(--size) * .8);
  white-space: nowrap; text-overflow: ellipsis; text-shadow: 0 1px 3px rgb(0 0 0 / .6);
}
[audioonly] :is(.title, .scrim) { visibility: hidden; }
.control-bar { padding: 0 var(--gutter) 4px; direction: ltr; pointer-events: auto; }
.seek { padding: 0 6px; }
[failed] :is(.seek, .readout, .title) { visibility: hidden; }
[failed] :is(.volume, .order, .subtitles-button, .ad-notice, .skip-ad-button) { display: none; }
.row, .transport, .actions { display: flex; align-items: center; }
.menu-layer { position: absolute; right: var(--gutter); bottom: calc(var(--exo-bar-height) + 4px); z-index: 3; }
.scrim, .title, .control-bar, .top-bar ::slotted(*) { transition: opacity .2s; }
[controlshidden] :is(.scrim, .title, .control-bar), [controlshidden] .top-bar ::slotted(*) { opacity: 0; pointer-events: none; }
[controlshidden], [controlshidden] .input-layer { cursor: none; }
:host([controls='false']) media-controller { cursor: inherit; }
.start-button {
  position: absolute; inset: 0; display: none; place-items: center; width: 5.2em; height: 5.2em; margin: auto;
  border-radius: 50%; background: var(--accent); box-shadow: 0 4px 24px rgb(0 0 0 / .4);
}
.start-button::before { content: ''; position: absolute; inset: -50cqh -50cqw; }
.start-button:focus-visible:not(media-controller, exo-video) { outline-offset: 3px; }
.start-button .icon { width: 48%; height: 48%; }
media-controller:not(.bound) .start-button, [unstarted]:not([centred], [audioonly], [failed]) .start-button { display: grid; }

[centred]:not([unstarted]) .scrim { background-color: rgb(0 0 0 / .25); }
[centred] .transport {
  position: absolute; inset: 0; justify-content: center; gap: clamp(12px, 8cqw, 64px); pointer-events: none;
}
[centred] .transport .control { --size: 44px; background-color: rgb(0 0 0 / .5); }
[centred] .transport .play-button { --size: clamp(44px, 25cqh, 72px); }
[centred]:not([controlshidden]) .transport .control { pointer-events: auto; }
[centred] .transport .control::after { display: none; }
.order { display: flex; flex: none; pointer-events: auto; transition: opacity .2s; }
.top-bar .order { margin-inline-end: -6px; }
.top-bar .order .control::after { display: none; }
[controlshidden] .chrome .top-bar .order { opacity: 0; pointer-events: none; }
[compact] > * { --exo-bar-height: calc(var(--size) + var(--seek) - 4px); }
[compact] .control-bar { padding-bottom: 0; }
[compact] .seek { margin-bottom: -4px; padding: 0 10px; }
[compact].bound:not([controlshidden]) exo-video { --exo-subtitle-inset-bottom: calc(var(--size) + var(--seek) / 2); }
[compact] .top-bar { padding-block: 2px; }
[compact] .title { font-size: 1.1em; }
[compact] .sound-prompt { margin-top: 6px; }
@container view (width < 400px) { [audioonly] .fullscreen-button { display: none; } }
@container view (width < 340px) { .pip-button, media-controller:not([centred]) .subtitles-button { display: none; } }
@container view (width < 300px) { media-controller:not([centred]) .readout { padding: 0; visibility: hidden; } }
@container view (height < 175px) {
  [centred] .transport { bottom: var(--exo-bar-height); }
  .top-bar > :is(.title, .order) { display: none; }
}
`;

/** Gives way to the user's settings, so it goes last. */
export const preferenceStyles: string = `
@media (prefers-reduced-motion: reduce) {
  *, ::before, ::after { transition: none !important; }
  .spinner { animation-duration: 3s; }
}
@media (forced-colors: active) {
  .scrim { display: none; }
  .control-bar, .title:not(:empty), .control, [centred] .transport .control { background: Canvas; }
  [compact].bound:not([controlshidden]) exo-video { --exo-subtitle-inset-bottom: var(--exo-bar-height); }
  .control, .live-button { color: ButtonText; }
  .control.on > .icon { color: Highlight; }
  .control::after, .pill, .ad-link { border: 1px solid; }
}
`;

/** The view's own CSS, which its parts' follows. */
export const viewStyles: string = frame + buttons + layout;
