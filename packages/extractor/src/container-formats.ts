import type { ContainerFormat } from './extractor';
import { matroskaFormat } from './matroska/format';
import { mp4Format } from './mp4/format';

/** Every container that Exoweb reads. An extractor's code is fetched only when its format's `load` is called. */
export const defaultContainerFormats: readonly ContainerFormat[] = [mp4Format, matroskaFormat];
