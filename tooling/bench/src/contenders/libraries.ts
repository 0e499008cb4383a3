import type Hls from 'hls.js';

/** As much of Shaka's `PreloadManager` as is used. */
export interface ShakaPreload {
  waitForFinish(): Promise<void>;
}

/** As much of Shaka's player as is used. */
export interface ShakaPlayer {
  configure(config: object): boolean;
  attach(video: HTMLVideoElement): Promise<void>;
  load(what: string | ShakaPreload, startSeconds?: number): Promise<void>;
  preload(uri: string): Promise<ShakaPreload | null>;
  destroy(): Promise<void>;
}

/** As much of dash.js's player as is used. */
export interface DashJsPlayer {
  updateSettings(settings: object): void;
  initialize(video: HTMLVideoElement, uri: string, autoPlay: boolean, startSeconds?: number): void;
  attachSource(uri: string): void;
  destroy(): void;
}

interface Globals {
  readonly Hls: typeof Hls;
  readonly shaka: { readonly polyfill: { installAll(): void }; readonly Player: new () => ShakaPlayer };
  readonly dashjs: { MediaPlayer(): { create(): DashJsPlayer } };
}

const PLAYER_URL: string = '/player/exoweb.js';

/** Loads the browser build. */
export async function loadExoweb(): Promise<typeof import('@exoweb/player')> {
  return (await import(PLAYER_URL)) as typeof import('@exoweb/player');
}

/** Loads the build of hls.js that transmuxes in a worker with no more said. */
export async function loadHlsJs(): Promise<typeof Hls> {
  return (await loadScript('/peers/hls.js/hls.min.js')).Hls;
}

/** Loads Shaka, and gives what makes a player with a configuration. */
export async function loadShaka(): Promise<(config: object) => ShakaPlayer> {
  const { shaka } = await loadScript('/peers/shaka-player/shaka-player.compiled-es2021.js');
  shaka.polyfill.installAll();
  return (config) => {
    const player = new shaka.Player();
    if (!player.configure(config)) throw new Error(`Shaka refused ${JSON.stringify(config)}`);
    return player;
  };
}

/** Loads dash.js, and gives what makes a player with settings. */
export async function loadDashJs(): Promise<(settings: object) => DashJsPlayer> {
  const { dashjs } = await loadScript('/peers/dashjs/dash.mediaplayer.min.js');
  return (settings) => {
    const player = dashjs.MediaPlayer().create();
    player.updateSettings(settings);
    return player;
  };
}

function loadScript(src: string): Promise<Globals> {
  return new Promise((resolve, reject) => {
    const onload = (): void => resolve(window as unknown as Globals);
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror: reject }));
  });
}
