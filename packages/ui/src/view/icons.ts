const SPEAKER: string = 'M3 10a1 1 0 0 1 1-1h3l4.2-4a.5.5 0 0 1 .8.4v13.2a.5.5 0 0 1-.8.4L7 15H4a1 1 0 0 1-1-1z';
const NEAR_WAVE: string = 'M14 8a4.5 4.5 0 0 1 0 8z';
const LOOP: string =
  'M4 12V9a3 3 0 0 1 3-3h10V3l4 4-4 4V8H7a1 1 0 0 0-1 1v3zM20 12v3a3 3 0 0 1-3 3H7v3l-4-4 4-4v3h10a1 1 0 0 0 1-1v-3z';
const SCREEN: string = 'M4 4h16a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2zM4 6v12h16V6z';

/** Paths for `icon`. */
export const icons = {
  play: 'M7 4.9a1 1 0 0 1 1.5-.9l11.4 7.1a1 1 0 0 1 0 1.8L8.5 20a1 1 0 0 1-1.5-.9z',
  pause:
    'M6.5 4h2.5a1 1 0 0 1 1 1v14a1 1 0 0 1-1 1H6.5a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1zM15 4h2.5a1 1 0 0 1 1 1v14a1 1 0 0 1-1 1H15a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1z',
  replay: 'M12 5a8 8 0 1 1-8 8h2.2A5.8 5.8 0 1 0 12 7.2v3.3L6.8 6.1 12 1.7z',
  previous:
    'M5 6.5a1.1 1.1 0 0 1 2.2 0v11a1.1 1.1 0 0 1-2.2 0zM19 6.5v11a.8.8 0 0 1-1.3.7l-8.3-5.5a.8.8 0 0 1 0-1.4l8.3-5.5a.8.8 0 0 1 1.3.7z',
  next: 'M19 6.5a1.1 1.1 0 0 0-2.2 0v11a1.1 1.1 0 0 0 2.2 0zM5 6.5v11a.8.8 0 0 0 1.3.7l8.3-5.5a.8.8 0 0 0 0-1.4L6.3 5.8a.8.8 0 0 0-1.3.7z',
  loud: `${SPEAKER}${NEAR_WAVE}M14 3.5a8.7 8.7 0 0 1 0 17v-2.1a6.7 6.7 0 0 0 0-12.8z`,
  quiet: SPEAKER + NEAR_WAVE,
  muted: `${SPEAKER}M15.7 8.3 18 10.6l2.3-2.3 1.4 1.4-2.3 2.3 2.3 2.3-1.4 1.4-2.3-2.3-2.3 2.3-1.4-1.4 2.3-2.3-2.3-2.3z`,
  repeat: LOOP,
  repeatOne: `${LOOP}M13 9.3v5.4h-1.6v-3.5h-1.2v-1.1l1.5-.8z`,
  shuffle:
    'M3 6h4.5l8 10H18v-3l4 4-4 4v-3h-3.5l-8-10H3zM3 16h3.5l1.9-2.4 1.3 1.6L7.5 18H3zM12.3 8.8 14.5 6H18V3l4 4-4 4V8h-2.5l-1.9 2.4z',
  enterPictureInPicture: `${SCREEN}M11 11h7v5h-7z`,
  exitPictureInPicture: `${SCREEN}M7 8h6l-2.3 2.3 4.3 4.3-1.4 1.4-4.3-4.3L7 14z`,
  enterFullscreen: 'M4 4h6v2H6v4H4zM20 4v6h-2V6h-4V4zM20 20h-6v-2h4v-4h2zM4 20v-6h2v4h4v2z',
  exitFullscreen: 'M10 10H4V8h4V4h2zM14 10V4h2v4h4v2zM14 14h6v2h-4v4h-2zM10 14v6H8v-4H4v-2z',
  note: 'M9 5.5 19 3v12.5a3 3 0 1 1-1.8-2.75V7.2l-6.4 1.6v8.7A3 3 0 1 1 9 14.75z',
  alert:
    'M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20zM12 3.6a8.4 8.4 0 1 1 0 16.8 8.4 8.4 0 0 1 0-16.8zM11 7h2v6.5h-2zM11 15h2v2h-2z',
} as const;
