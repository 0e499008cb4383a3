import { captionFormats } from '../captions/formats';
import type { SubtitleFormat } from '../subtitles';
import { subripFormat } from './subrip/format';
import { webvttFormat } from './webvtt/format';

/** Every built-in kind of subtitles. A file is in the first that recognises it, so the least particular come last. */
export const defaultSubtitleFormats: readonly SubtitleFormat[] = [webvttFormat, subripFormat, ...captionFormats];
