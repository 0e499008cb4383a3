/**
 * CSS alone sizes the picture and the cues, and script only moves them. So a ResizeObserver hears of every change that
 * matters, a theme's included, and answering it resizes nothing.
 */
export const SUBTITLE_STYLES: string = `
:host { display: block; position: absolute; inset: 0; pointer-events: none; }
:host([hidden]) { display: none; }
.frame {
  position: relative; width: 100%; height: 100%; container-type: size; contain: strict;
  direction: ltr; writing-mode: horizontal-tb;
}
.picture {
  --width: 100cqw;
  --height: 100cqh;
  --scale: var(--exo-subtitle-scale, 1);
  --least: var(--exo-subtitle-min-font-size, 13px);
  --usual: var(--exo-subtitle-font-size, min(0.045 * var(--height), 0.05 * var(--width)));
  --family: var(--exo-subtitle-font-family, var(--exo-font-family, system-ui, sans-serif));
  --fill: var(--exo-subtitle-background-color, rgb(8 8 8 / 0.75));
  position: absolute; inset: 0; margin: auto; width: var(--width); height: var(--height);
  color: var(--exo-subtitle-color, #fff);
  font: calc(max(var(--least), var(--usual)) * var(--scale)) / normal var(--family);
  letter-spacing: normal; word-spacing: normal; text-indent: 0; text-transform: none;
  text-shadow: var(--exo-subtitle-text-shadow, none);
  -webkit-text-size-adjust: none; text-size-adjust: none;
}
.picture.fitted { --width: min(100cqw, 100cqh * var(--ratio)); --height: min(100cqh, 100cqw / var(--ratio)); }
.ruler { position: absolute; visibility: hidden; }
.ruler.line::before { content: 'x'; }
.ruler.inset { width: 1px; height: var(--exo-subtitle-inset-bottom, 0px); }
.cue {
  position: absolute; top: 0; left: 0; display: flex; inline-size: max-content; max-inline-size: 94%;
  transform-origin: 0 0; background-color: var(--exo-subtitle-window-color, transparent);
}
.cue.sized { max-inline-size: 100%; }
.cue.settled { transition: translate 0.2s ease-out; }
.lines { min-inline-size: 0; white-space: pre-wrap; overflow-wrap: anywhere; unicode-bidi: plaintext; }
.text { padding-inline: 0.25em; -webkit-box-decoration-break: clone; box-decoration-break: clone; }
.text, .mixed > *, .mixed rt, .annotated { background-color: var(--fill); }
.mixed, .annotated > .text { padding-inline: 0; background-color: transparent; }
.annotated { padding: 0.25em; }
.lines.outlined { line-height: 1.15; }
.outlined {
  --fill: var(--exo-subtitle-background-color, transparent);
  --far: max(1px, 0.055em); --near: calc(0.7 * var(--far));
  text-shadow:
    var(--far) 0 1px var(--outline), calc(-1 * var(--far)) 0 1px var(--outline),
    0 var(--far) 1px var(--outline), 0 calc(-1 * var(--far)) 1px var(--outline),
    var(--near) var(--near) var(--outline), calc(-1 * var(--near)) var(--near) var(--outline),
    var(--near) calc(-1 * var(--near)) var(--outline), calc(-1 * var(--near)) calc(-1 * var(--near)) var(--outline);
}
canvas { display: block; width: 100%; }
@media (prefers-reduced-motion: reduce) { .cue.settled { transition: none; } }
`;
