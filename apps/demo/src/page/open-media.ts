import type { MediaItem, Player, SubtitleFile } from '@exoweb/common';
import { announce, find } from './dom';
import { fileNameOf, nameOf } from './labels';
import { showNotice } from './now-playing';
import { playAt } from './playlist';

/** A URL, or a local file with its name as `uri`. */
type Source = Pick<MediaItem, 'uri' | 'data'>;

const SUBTITLE_NAME: RegExp = /\.(vtt|srt|ass|ssa|ttml|dfxp)$/i;

/** Takes media and subtitles from the URL box, the file picker and drops anywhere on the page. */
export function bindOpeners(player: Player): void {
  const openFiles = (files: FileList | null | undefined): void => {
    const sources = [...(files ?? [])].map((file) => ({ uri: file.name, data: file }));
    open(player, sources, true);
  };

  const url = find('#url', HTMLInputElement);
  find('#open', HTMLFormElement).addEventListener('submit', (event) => {
    event.preventDefault();
    open(player, [{ uri: url.value.trim() }], event.submitter?.id !== 'add-url');
  });

  const picker = find('#files', HTMLInputElement);
  find('#choose', HTMLElement).addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    openFiles(picker.files);
    // Or the same file could not be picked again.
    picker.value = '';
  });

  const showDrop = (isOver: boolean): boolean => document.body.classList.toggle('dropping', isOver);
  addEventListener('dragover', (event) => {
    if (showDrop(event.dataTransfer?.types.includes('Files') ?? false)) event.preventDefault();
  });
  addEventListener('dragleave', ({ relatedTarget }) => showDrop(relatedTarget !== null));
  addEventListener('drop', (event) => {
    showDrop(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    openFiles(event.dataTransfer.files);
  });
}

/** Appends the media. A subtitle file joins the new item with its name, else the first new one, else the current one. */
function open(player: Player, sources: readonly Source[], isToPlay: boolean): void {
  const labelOf = ({ uri, data }: Source): string => (data ? uri : fileNameOf(uri));
  const media = sources.filter((source) => !SUBTITLE_NAME.test(labelOf(source)));
  const subtitles = sources.filter((each) => !media.includes(each)).map((each) => ({ ...each, label: labelOf(each) }));
  if (subtitles.length > 0) showDefaultSubtitles(player);
  if (media.length === 0) return subtitles.length > 0 ? joinCurrentItem(player, subtitles) : undefined;

  const ownerOf = ({ label }: { label: string }): Source | undefined =>
    media.find(({ uri }) => label.startsWith(uri.replace(/\.\w+$/, '.'))) ?? media[0];
  const items = media.map((item) => {
    const own = subtitles.filter((file) => ownerOf(file) === item);
    return withSubtitles(item, own);
  });
  const index = player.mediaItemCount;
  player.addMediaItems(items);
  if (isToPlay) playAt(player, index);
  else announce(`Added ${items.map(nameOf).join(', ')} to the playlist`);
}

function joinCurrentItem(player: Player, subtitles: readonly SubtitleFile[]): void {
  const { currentMediaItem: item, currentMediaItemIndex: index, currentPositionMs, isCurrentMediaItemLive } = player;
  if (!item) return showNotice('Open something to play before adding subtitles to it.');
  player.replaceMediaItem(index, withSubtitles(item, subtitles));
  player.seekToMediaItem(index, isCurrentMediaItemLive ? undefined : currentPositionMs);
  announce(`Added subtitles to ${nameOf(item)}`);
}

/** Makes the first new file the default. One that is opened again replaces its earlier self. */
function withSubtitles(item: MediaItem, files: readonly SubtitleFile[]): MediaItem {
  const earlier = (item.subtitles ?? []).filter(({ label }) => !files.some((file) => file.label === label));
  return { ...item, subtitles: [...files, ...earlier].map((file, index) => ({ ...file, isDefault: index === 0 })) };
}

/** Forgets what was chosen in the subtitle menu, which would hide the file that the user has just opened. */
function showDefaultSubtitles(player: Player): void {
  const { overrides, disabledTrackTypes, ...rest } = player.trackSelectionParameters;
  player.setTrackSelectionParameters({
    ...rest,
    preferredTextLanguages: undefined,
    showsOnlyForcedText: false,
    overrides: { ...overrides, text: undefined },
    disabledTrackTypes: disabledTrackTypes?.filter((type) => type !== 'text'),
  });
}
