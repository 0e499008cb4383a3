import { ac3Format } from './ac3/format';
import { adtsFormat } from './adts/format';
import type { ContainerFormat } from './extractor';
import { flacFormat } from './flac/format';
import { flvFormat } from './flv/format';
import { imageFormat } from './image/format';
import { matroskaFormat } from './matroska/format';
import { mp3Format } from './mp3/format';
import { mp4Format } from './mp4/format';
import { oggFormat } from './ogg/format';
import { tsFormat } from './ts/format';
import { wavFormat } from './wav/format';

/** Every container that Exoweb reads. An extractor's code is fetched only when its format's `load` is called. */
export const defaultContainerFormats: readonly ContainerFormat[] = [
  // AVIF starts as MP4 does.
  imageFormat,
  mp4Format,
  matroskaFormat,
  oggFormat,
  flacFormat,
  wavFormat,
  flvFormat,
  // These have no signature, and the later ones can be found inside the earlier.
  tsFormat,
  adtsFormat,
  ac3Format,
  mp3Format,
];
