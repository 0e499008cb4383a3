import type { ContainerFormat } from './extractor';

/** Every container that Exoweb reads. An extractor's code is fetched only when its format's `load` is called. */
export const defaultContainerFormats: readonly ContainerFormat[] = [];
