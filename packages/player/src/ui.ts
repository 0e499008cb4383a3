import { ExoVideoElement } from '@exoweb/ui';
import { ExoPlayerElement } from './element/exo-player-element';

export * from '@exoweb/ui';
export { ExoPlayerElement };

ExoVideoElement.define();
ExoPlayerElement.define();
