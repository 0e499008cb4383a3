import type { ContainerFormat } from './extractor';
import { flacFormat } from './flac/format';
import { matroskaFormat } from './matroska/format';
import { mp3Format } from './mp3/format';
import { mp4Format } from './mp4/format';
import { oggFormat } from './ogg/format';

/** Every container that Exoweb reads. An extractor's code is fetched only when its format's `load` is called. */
export const defaultContainerFormats: readonly ContainerFormat[] = [
  mp4Format,
  matroskaFormat,
  oggFormat,
  flacFormat,
  mp3Format,
];
