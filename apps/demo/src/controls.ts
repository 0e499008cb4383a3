import type { Player } from '@exoweb/common';
import { element, setText } from './element';

const REFRESH_INTERVAL_MS: number = 100;
const KEYBOARD_STEP_MS: number = 1000;

/** Binds the play button, the seek bar and the volume controls to a player. */
export function bindControls(player: Player): void {
  bindPlayButton(player);
  bindSeekBar(player);
  bindVolume(player);
}

function bindPlayButton(player: Player): void {
  const button = element('play', HTMLButtonElement);
  const offersPause = (): boolean =>
    player.playWhenReady &&
    player.playbackSuppressionReason === undefined &&
    (player.playbackState === 'buffering' || player.playbackState === 'ready');

  button.addEventListener('click', () => {
    if (offersPause()) {
      player.pause();
      return;
    }
    if (player.playbackState === 'idle') player.prepare();
    if (player.playbackState === 'ended') player.seekToDefaultPosition();
    player.play();
  });
  player.on('events', () => {
    button.disabled = player.mediaItemCount === 0;
    setText(button, offersPause() ? 'Pause' : player.error ? 'Retry' : 'Play');
  });
}

function bindSeekBar(player: Player): void {
  const seek = element('seek', HTMLInputElement);
  const buffer = element('buffer', HTMLProgressElement);
  const time = element('time', HTMLElement);
  let isDragging = false;

  const refresh = (): void => {
    const { currentPositionMs, bufferedPositionMs, durationMs } = player;
    const text = `${formatTime(currentPositionMs)} / ${durationMs === undefined ? '–' : formatTime(durationMs)}`;
    setText(time, text);
    seek.ariaValueText = text;
    seek.disabled = !player.isCurrentMediaItemSeekable || durationMs === undefined;
    seek.max = String(durationMs ?? 0);
    if (!isDragging) seek.valueAsNumber = currentPositionMs;
    buffer.value = durationMs ? bufferedPositionMs / durationMs : 0;
  };

  seek.addEventListener('input', () => player.seekTo(seek.valueAsNumber));
  seek.addEventListener('keydown', (event) => {
    // The bar's own step is 1 ms, so that dragging can reach every frame.
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    const stepMs = event.key === 'ArrowLeft' ? -KEYBOARD_STEP_MS : KEYBOARD_STEP_MS;
    player.seekTo(Math.min(Math.max(player.currentPositionMs + stepMs, 0), player.durationMs ?? Infinity));
  });
  seek.addEventListener('pointerdown', () => (isDragging = true));
  for (const type of ['pointerup', 'pointercancel']) window.addEventListener(type, () => (isDragging = false));

  // The position and the buffer move with no event.
  window.setInterval(refresh, REFRESH_INTERVAL_MS);
  player.on('events', refresh);
  refresh();
}

function bindVolume(player: Player): void {
  const mute = element('mute', HTMLButtonElement);
  const volume = element('volume', HTMLInputElement);
  mute.addEventListener('click', () => player.setMuted(!player.muted));
  volume.addEventListener('input', () => player.setVolume(volume.valueAsNumber));
  player.on('muted', (muted) => setText(mute, muted ? 'Unmute' : 'Mute'));
}

function formatTime(timeMs: number): string {
  const seconds = Math.floor(timeMs / 1000);
  const minutes = Math.floor(seconds / 60);
  const pad = (value: number): string => String(value % 60).padStart(2, '0');
  return minutes < 60 ? `${minutes}:${pad(seconds)}` : `${Math.floor(minutes / 60)}:${pad(minutes)}:${pad(seconds)}`;
}
