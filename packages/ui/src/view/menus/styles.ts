export const menuStyles: string = `
.menu {
  position: relative; min-width: min(19em, 100cqw - 24px); max-width: min(28em, 100cqw - 24px);
  max-height: min(36em, 100cqh - var(--exo-bar-height) - 12px); padding: 6px; border-radius: 12px;
  overflow: hidden auto; overscroll-behavior: contain; scrollbar-width: thin; scrollbar-color: #fff6 transparent;
  background: var(--panel);
}
.menu-item {
  display: flex; align-items: center; gap: .85em; min-height: var(--size); padding: .3em .7em; border-radius: 8px;
  cursor: pointer;
}
@media not (pointer: coarse) { .menu-item:not(.menu-back):hover { background: rgb(255 255 255 / .12); } }
.menu-item .icon { width: 1.55em; height: 1.55em; }
.menu-back:dir(rtl) .icon, .menu-submenu:dir(rtl) .icon:last-child { scale: -1 1; }
.menu-radio[aria-checked='false'] .icon { visibility: hidden; }
.menu-label { min-width: 0; overflow-wrap: anywhere; }
.menu-submenu .menu-label { flex: none; max-width: 60%; font-weight: 500; }
.menu-value {
  flex: 1 1 auto; margin-inline: .8em -.6em; overflow: hidden; font-size: .93em; text-align: end;
  text-overflow: ellipsis; white-space: nowrap; opacity: .8;
}
.menu-back {
  position: sticky; top: -6px; min-height: calc(var(--size) + 6px); margin: -6px -6px 6px; padding-inline: calc(.7em + 6px);
  border-bottom: 1px solid rgb(255 255 255 / .2); border-radius: 12px 12px 0 0; font-weight: 500;
  background: linear-gradient(var(--panel) 0 0) var(--panel);
}
.settings-panel[popover] {
  position: fixed; inset: 0; display: flex; align-items: end; justify-content: center; width: auto; height: auto; margin: 0;
  padding: 8px 8px max(8px, env(safe-area-inset-bottom)); border: 0; color: inherit; background: rgb(0 0 0 / .55);
  font-size: 15px; touch-action: none; --size: 48px;
}
.settings-panel[popover] .menu { width: 100%; max-width: 420px; max-height: 70dvh; backdrop-filter: blur(24px); }
.settings-button .icon { transition: rotate .15s; }
.settings-button[aria-expanded='true'] .icon { rotate: 22.5deg; }
@media (forced-colors: active) { .menu { border: 1px solid; } }
`;
