import type { Chapter, Format, Player, TrackGroupInfo } from '@exoweb/common';
import { loadCueFile } from './cue-file';
import { queueEvent } from './task-queue';
import { createCue, CueTrack, type TextTrackFacts } from './text-track';
import { chosenGroup, contentGroups, labelOf, playableGroups, playableIndices, setOverride } from './track-choice';
import { LiveList } from './track-list';

type Entry = readonly [key: string, create: () => CueTrack];

/** What a TextList shows. */
export interface TextSources {
  readonly player: Player | undefined;
  readonly trackElements: readonly HTMLTrackElement[];
  readonly duration: number;
}

/** A Player's subtitles, then its chapters, then the `<track>` children that a Player has no use for. */
export class TextList extends LiveList<CueTrack> {
  readonly #onModesSet: () => void;
  /** The `<track>` of each track whose file has yet to be fetched. */
  readonly #unread: WeakMap<CueTrack, HTMLTrackElement> = new WeakMap();
  #player: Player | undefined;
  /** The group of each of the first tracks. */
  #groups: readonly TrackGroupInfo[] = [];
  #chosen: CueTrack | undefined;
  #chapters: { readonly list: readonly Chapter[] | undefined; readonly duration: number } | undefined;
  #chaptersVersion: number = 0;
  /** The subtitle tracks whose modes the page has just set, latest first. */
  #justSet: CueTrack[] = [];

  /** `onModesSet` asks for an update. */
  constructor(onModesSet: () => void) {
    super();
    this.#onModesSet = onModesSet;
  }

  /** Whether the page wants the Player's cues for itself, and not drawn. */
  get hidesCues(): boolean {
    return this.#chosen?.mode === 'hidden';
  }

  update({ player, trackElements, duration }: TextSources): void {
    this.#player = player;
    this.#groups = findGroups(player);
    this.setItems([
      ...this.#groups.map((group, index) => this.#subtitleEntry(group, index)),
      ...this.#chapterEntries(player?.mediaMetadata.chapters, duration),
      ...trackElements
        .filter(({ kind }) => kind === 'metadata' || kind === 'descriptions')
        .map((element) => this.#fileEntry(element)),
    ]);
    if (this.#justSet.length === 0) this.#followPlayer();
    for (const track of this) if (track.mode !== 'disabled') this.#read(track);
    this.setSelection([...this].flatMap(({ id, mode }) => (mode === 'disabled' ? [] : [id, mode])).join());
  }

  updateCues(time: number): void {
    const cues = this.#player?.isPlayingAd === false ? this.#player.currentCues : [];
    const texts = cues.map(({ text }) => text).filter((text) => text !== '');
    for (const track of this) {
      if (track.allCues) track.showTime(time);
      else track.showTexts(track === this.#chosen ? texts : [], time);
    }
  }

  get #subtitleTracks(): readonly CueTrack[] {
    return [...this].slice(0, this.#groups.length);
  }

  #followPlayer(): void {
    const group = chosenGroup(this.#player?.trackSelectionParameters ?? {}, 'text', this.#groups);
    const chosen = group && this[this.#groups.indexOf(group)];
    for (const track of this.#subtitleTracks) {
      if (track !== chosen) track.currentMode = track.mode === 'showing' ? 'disabled' : track.mode;
      else if (track !== this.#chosen) track.currentMode = 'showing';
    }
    this.#chosen = chosen;
  }

  /** Pages switch by setting every track in turn, so the Player is told only the outcome. */
  #onSubtitleModeSet(track: CueTrack): void {
    if (this.#justSet.unshift(track) > 1) return;
    queueMicrotask(() => {
      const tracks = this.#subtitleTracks;
      const candidates = [...this.#justSet, this.#chosen!, ...tracks].filter((each) => tracks.includes(each));
      const chosen =
        candidates.find(({ mode }) => mode === 'showing') ?? candidates.find(({ mode }) => mode === 'hidden');
      const hasChanged = chosen !== this.#chosen;
      this.#chosen = chosen;
      if (this.#player && hasChanged) choose(this.#player, chosen && this.#groups[tracks.indexOf(chosen)]);
      this.#justSet = [];
      this.#onModesSet();
    });
  }

  #subtitleEntry(group: TrackGroupInfo, index: number): Entry {
    const { format } = group.tracks[0]!;
    const kind = format.roles?.includes('caption') || format.captionChannel ? 'captions' : 'subtitles';
    const create = (): CueTrack => {
      const label = labelOf(format, String(index + 1));
      const facts: TextTrackFacts = { id: group.id, kind, label, language: format.language ?? '' };
      return new CueTrack(facts, (track) => this.#onSubtitleModeSet(track));
    };
    return [JSON.stringify([group.id, kind, format.label, format.language]), create];
  }

  /** Other chapters make another track, as controls read a track's cues only when it is added. */
  #chapterEntries(list: readonly Chapter[] | undefined, duration: number): readonly Entry[] {
    if (list !== this.#chapters?.list || !Object.is(duration, this.#chapters?.duration)) this.#chaptersVersion++;
    this.#chapters = { list, duration };
    if (!list?.length) return [];
    const create = (): CueTrack => {
      const track = new CueTrack({ id: 'chapters', kind: 'chapters', label: '', language: '' }, this.#onModesSet);
      track.currentMode = 'hidden';
      track.allCues = list.map(({ title = '', startMs, endMs }, index) => {
        const end = (endMs ?? list[index + 1]?.startMs ?? duration * 1000) / 1000;
        return createCue(startMs / 1000, Number.isNaN(end) ? undefined : end, title);
      });
      return track;
    };
    return [[`chapters ${this.#chaptersVersion}`, create]];
  }

  #fileEntry(element: HTMLTrackElement): Entry {
    const { id, kind, label, srclang: language, src } = element;
    const create = (): CueTrack => {
      const track = new CueTrack({ id, kind: kind as TextTrackKind, label, language }, this.#onModesSet);
      track.currentMode = element.default ? 'hidden' : 'disabled';
      track.allCues = [];
      this.#unread.set(track, element);
      return track;
    };
    return [JSON.stringify([id, kind, label, language, src]), create];
  }

  #read(track: CueTrack): void {
    const element = this.#unread.get(track);
    if (!element) return;
    this.#unread.delete(track);
    void loadCueFile(element.src).then((cues) => {
      track.allCues = cues ?? [];
      this.#onModesSet();
      queueEvent(element, cues ? 'load' : 'error');
    });
  }
}

/** Until the media is read, the item's subtitle files stand in for their groups, as a `<video>` lists its tracks at once. */
function findGroups(player: Player | undefined): readonly TrackGroupInfo[] {
  if (contentGroups(player).length > 0) return playableGroups(player, 'text');
  return (player?.currentMediaItem?.subtitles ?? []).map(({ label, language, roles, isDefault = false }, index) => {
    const format: Format = { type: 'text', codec: '', label, language, roles };
    const tracks = [{ format, support: 'supported', isSelected: isDefault }] as const;
    return { id: `subtitles-${index}`, type: 'text', tracks, isSelected: isDefault };
  });
}

/** The language carries the choice on to items that lack the group. "Off" leaves forced lines, as in any menu. */
function choose(player: Player, group: TrackGroupInfo | undefined): void {
  const language = group?.tracks[0]?.format.language;
  setOverride(player, 'text', group && { groupId: group.id, trackIndices: playableIndices(group).slice(0, 1) }, {
    showsOnlyForcedText: !group,
    ...(language && { preferredTextLanguages: [language] }),
  });
}
