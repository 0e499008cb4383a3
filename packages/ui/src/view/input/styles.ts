export const inputStyles: string = `
.input-layer { pointer-events: none; }
.input-layer.shielding { z-index: 2; pointer-events: auto; }
.feedback {
  position: absolute; top: 50%; left: 50%; z-index: 2; translate: -50% -50%;
  display: flex; flex-direction: column; align-items: center; justify-content: center; gap: .15em;
  min-width: 5.2em; min-height: 5.2em; max-width: 80%; padding: .6em 1em; border-radius: 2.6em;
  background: var(--panel); font-weight: 500; text-align: center; pointer-events: none;
}
.feedback:empty { display: none; }
.feedback .icon { width: 2em; height: 2em; }
.feedback .icon:only-child { width: 2.6em; height: 2.6em; }
.feedback span { max-width: 100%; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.feedback:not([data-side='middle']) {
  inset: -15% auto; z-index: auto; width: 35%; padding: 0; translate: none; background: rgb(0 0 0 / .5);
}
.feedback[data-side='left'] { left: 0; border-radius: 0 50% 50% 0; }
.feedback[data-side='right'] { right: 0; border-radius: 50% 0 0 50%; }
.shortcuts-dialog {
  width: min(52em, 100vw - 32px); padding: 0; border: 0; border-radius: 14px; color: var(--text); background: var(--panel);
  backdrop-filter: blur(24px); overscroll-behavior: contain; pointer-events: auto; cursor: auto;
}
.shortcuts-dialog::backdrop { background: rgb(0 0 0 / .6); }
.help { padding: 1em 1.7em 1.5em; }
.help-heading { display: flex; align-items: center; justify-content: space-between; margin-inline-end: -.7em; }
.help .control::after { display: none; }
.help h2 { margin: 0; font-size: 1.25em; font-weight: 500; }
.help dl { margin: .5em 0 0; columns: 20em; column-gap: 2.5em; }
.help dl > div {
  display: flex; align-items: center; justify-content: space-between; gap: 1em; padding: .5em 0;
  border-top: 1px solid rgb(255 255 255 / .12); break-inside: avoid;
}
.help dd { display: flex; flex: none; gap: .35em; margin: 0; direction: ltr; }
.help kbd {
  min-width: 1.9em; padding: .2em .5em; border-radius: 5px; background: rgb(255 255 255 / .14); font: inherit; text-align: center;
}
@media (forced-colors: active) { .shortcuts-dialog, .help kbd { border: 1px solid; } }
`;
