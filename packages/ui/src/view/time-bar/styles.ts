import { RAIL_HEIGHT_PX } from './rail';

export const timeBarStyles: string = `
.time-bar {
  position: relative;
  flex: 1 1 auto;
  height: var(--seek, 16px);
  direction: ltr;
  cursor: pointer;
  touch-action: none;
  border-radius: 4px;
}
.time-bar * { pointer-events: none; }
.time-bar[aria-disabled='true'] { cursor: default; }
.time-bar[needless] { visibility: hidden; }

.time-bar-rail {
  position: absolute;
  inset: calc(50% - ${RAIL_HEIGHT_PX / 2}px) 0 auto;
  height: ${RAIL_HEIGHT_PX}px;
  overflow: hidden;
  background: rgb(255 255 255 / 0.25);
  transform: scaleY(0.667);
  transition: transform 0.1s;
}
.time-bar-rail > *, .time-bar-carriage { position: absolute; inset: 0; }
.time-bar-buffered, .time-bar-pointed, .time-bar-played, .time-bar-carriage { transform: translateX(-100%); }
.time-bar-buffered { background: rgb(255 255 255 / 0.4); }
.time-bar-pointed { background: rgb(255 255 255 / 0.35); }
.time-bar-played { background: var(--accent); }
[ad] .time-bar-played { background: var(--exo-ad-marker-color, #fc0); }
.time-bar-ad-marker {
  position: absolute;
  inset: 0 auto 0 clamp(0px, var(--x) - 3px, 100% - 6px);
  width: 6px;
  background: var(--exo-ad-marker-color, #fc0);
}

.time-bar-lane { position: absolute; inset: 50% 0; }
.time-bar-thumb {
  position: absolute;
  inset: -6px -6px auto auto;
  width: 12px;
  height: 12px;
  border-radius: 50%;
  background: var(--accent);
  transition: transform 0.1s;
}
.time-bar[aria-disabled='true'] .time-bar-thumb { display: none; }
.time-bar:is([previewing], :focus-visible) .time-bar-rail { transform: none; }
.time-bar:is([previewing], :focus-visible) .time-bar-thumb { transform: scale(1.4); }

.time-bar-preview {
  position: absolute;
  inset: auto auto calc(100% + 6px) 0;
  z-index: 1;
  display: flex;
  flex-direction: column;
  align-items: flex-start;
  gap: 4px;
  width: max-content;
  max-width: min(22em, var(--right) - var(--left) - 16px);
  visibility: hidden;
  font-size: 0.93em;
  font-weight: 500;
  line-height: 1.55;
}
.time-bar-preview > * { transform: translateX(clamp(var(--left) + 8px, var(--x) - 50%, var(--right) - 8px - 100%)); }
.time-bar[previewing] .time-bar-preview { visibility: inherit; }
.time-bar-picture {
  --ratio: 1.778;
  position: absolute;
  width: min(clamp(128px, 25cqw, 18em), 32cqh * var(--ratio));
  aspect-ratio: var(--ratio);
  max-height: 32cqh;
  margin-bottom: 2px;
  overflow: hidden;
  border-radius: 8px;
  background: #000;
  box-shadow: 0 0 0 2px rgb(255 255 255 / 0.9), 0 2px 12px rgb(0 0 0 / 0.5);
  opacity: 0;
}
.time-bar-picture.shown { position: relative; opacity: 1; }
.time-bar-picture.stale > * { opacity: 0.35; transition: opacity 0.2s 0.3s; }
.time-bar-surface { position: absolute; inset: 0; }
.time-bar-sheet { position: absolute; }
.time-bar-chapter, .time-bar-time {
  box-sizing: border-box;
  max-width: 100%;
  padding: 1px 8px;
  overflow: hidden;
  border-radius: 1em;
  background: var(--panel);
  font-variant-numeric: tabular-nums;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.time-bar-chapter:empty { display: none; }

@media (prefers-reduced-motion: reduce) {
  .time-bar-rail, .time-bar-thumb { transition: none; }
}
@media (forced-colors: active) {
  .time-bar { --accent: Highlight; }
  .time-bar-rail, .time-bar-thumb { forced-color-adjust: none; }
  .time-bar-rail { background: GrayText; }
}
`;
