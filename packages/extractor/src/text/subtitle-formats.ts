import { captionFormats } from '../captions/formats';
import type { SubtitleFormat } from '../subtitles';
import { ssaFormat } from './ssa/format';
import { subripFormat } from './subrip/format';
import { ttmlFormat } from './ttml/format';
import { tx3gFormat } from './tx3g/format';
import { webvttFormat } from './webvtt/format';

/** Every built-in kind of subtitles. A file is in the first that recognises it, so the least particular come last. */
export const defaultSubtitleFormats: readonly SubtitleFormat[] = [
  ttmlFormat,
  ssaFormat,
  webvttFormat,
  subripFormat,
  tx3gFormat,
  ...captionFormats,
];
