import type { Format, Player, TrackOverride, Tracks, TrackSelectionParameters } from '@exoweb/common';
import { isSameLanguage, languageTag } from './language';
import { isOverriddenTo, linesOf, trackOptions, type ChosenType, type TrackOption } from './track-options';

/** What a viewer picked, and the override, if any, that stands for it in the current item. */
interface Wish {
  readonly format: Format;
  readonly override: TrackOverride | undefined;
  /** The parameters' own word on the type when the wish was last applied. If that changes, the app has taken over. */
  readonly fingerprint: string;
}

const LANGUAGE_KEYS = { audio: 'preferredAudioLanguages', text: 'preferredTextLanguages' } as const;

const choosers: WeakMap<Player, TrackChooser> = new WeakMap();

/**
 * Turns a viewer's picks into track selection parameters, and carries them to later items.
 *
 * A language becomes a preference and a quality a limit, which the player applies to an item as it loads it ahead. An
 * override is set only for what those cannot say. It names a group by an id that means something else in the next item,
 * so it is worked out again from the picked format whenever the tracks change.
 */
export class TrackChooser {
  readonly #player: Player;
  readonly #wishes: Map<ChosenType, Wish> = new Map();
  #tracks: Tracks | undefined;
  #lastSubtitles: Format | undefined;
  /** The limit on height that a pick has set, and the app's own, which comes back afterwards. */
  #heightLimit: { readonly picked: number; readonly original: number | undefined } | undefined;

  private constructor(player: Player) {
    this.#player = player;
  }

  /** The one chooser of a player, shared by menus, buttons and keys. */
  static of(player: Player): TrackChooser {
    if (!choosers.has(player)) choosers.set(player, new TrackChooser(player));
    return choosers.get(player)!;
  }

  /** Picks an option. With none, quality goes back to automatic, and subtitles go off. */
  choose(type: ChosenType, option: TrackOption | undefined): void {
    let parameters = this.#player.trackSelectionParameters;
    if (type === 'video') parameters = this.#limitHeight(option?.format.height);
    if (type === 'text') {
      this.#lastSubtitles = (option ?? this.#shownSubtitles())?.format ?? this.#lastSubtitles;
      parameters = { ...parameters, showsOnlyForcedText: !option };
    }
    if (option && parameters.disabledTrackTypes) {
      parameters = { ...parameters, disabledTrackTypes: parameters.disabledTrackTypes.filter((off) => off !== type) };
    }
    const language = languageTag(option?.format.language);
    if (type !== 'video' && language) {
      const others = parameters[LANGUAGE_KEYS[type]]?.filter((other) => languageTag(other) !== language) ?? [];
      parameters = { ...parameters, [LANGUAGE_KEYS[type]]: [language, ...others] };
    }
    this.#apply(parameters, type, option?.format, option && this.#overrideFor(type, option));
  }

  /** Turns subtitles off, or on: the last that were shown, else the likeliest. Returns those that it turned on. */
  toggleSubtitles(locale: string | undefined): TrackOption | undefined {
    const option = this.#shownSubtitles() ? undefined : this.#likeliestSubtitles(locale);
    this.choose('text', option);
    return option;
  }

  /** Applies earlier picks to the current tracks, if those are new. */
  followTracks(): void {
    const player = this.#player;
    if (player.currentTracks === this.#tracks || player.isPlayingAd) return;
    this.#tracks = player.currentTracks;
    for (const [type, wish] of this.#wishes) {
      if (fingerprintOf(player.trackSelectionParameters, type) !== wish.fingerprint) {
        this.#wishes.delete(type);
        if (type === 'video') player.setTrackSelectionParameters(this.#limitHeight(undefined));
        continue;
      }
      const options = trackOptions(player, type);
      if (options.length === 0) continue;
      // Twins differ only in their place, so a pick stands for as long as that place holds the same format.
      const picked = options.find(
        (option) => isOverriddenTo(option, wish.override) && isSame(option.format, wish.format),
      );
      const match = picked ?? (type === 'video' ? nearestQuality : nearestTrack)(options, wish.format);
      const override = match && this.#overrideFor(type, match);
      if (isSame(override, wish.override)) continue;
      this.#apply(player.trackSelectionParameters, type, wish.format, override);
    }
  }

  /** The player's parameters with a picked height for their limit, or with none, the app's own limit again. */
  #limitHeight(height: number | undefined): TrackSelectionParameters {
    const { maxVideoHeight: current, ...others } = this.#player.trackSelectionParameters;
    const original = current === this.#heightLimit?.picked ? this.#heightLimit?.original : current;
    const limit = height ? Math.min(height, original ?? Infinity) : original;
    this.#heightLimit = height ? { picked: limit!, original } : undefined;
    return limit === undefined ? others : { ...others, maxVideoHeight: limit };
  }

  #shownSubtitles(): TrackOption | undefined {
    return trackOptions(this.#player, 'text').find((option) => option.isSelected);
  }

  #likeliestSubtitles(locale: string | undefined): TrackOption | undefined {
    const options = trackOptions(this.#player, 'text');
    const { preferredTextLanguages = [] } = this.#player.trackSelectionParameters;
    const inLanguage = (language: string | undefined): TrackOption | undefined =>
      language ? options.find(({ format }) => isSameLanguage(format.language, language)) : undefined;
    return [
      this.#lastSubtitles && nearestTrack(options, this.#lastSubtitles),
      ...preferredTextLanguages.map(inLanguage),
      options.find(({ format }) => format.isDefault),
      inLanguage(locale),
      options[0],
    ].find(Boolean);
  }

  #overrideFor(type: ChosenType, { groupId, trackIndices, format }: TrackOption): TrackOverride | undefined {
    const rivals = trackOptions(this.#player, type).filter((other) =>
      isSameLanguage(other.format.language, format.language),
    );
    const isLanguageEnough = type !== 'video' && languageTag(format.language) !== undefined && rivals.length === 1;
    return isLanguageEnough ? undefined : { groupId, trackIndices };
  }

  #apply(
    base: TrackSelectionParameters,
    type: ChosenType,
    format: Format | undefined,
    override: TrackOverride | undefined,
  ): void {
    const { [type]: _replaced, ...others } = base.overrides ?? {};
    const parameters = { ...base, overrides: override ? { ...others, [type]: override } : others };
    if (format) this.#wishes.set(type, { format, override, fingerprint: fingerprintOf(parameters, type) });
    else this.#wishes.delete(type);
    this.#player.setTrackSelectionParameters(parameters);
  }
}

function fingerprintOf(parameters: TrackSelectionParameters, type: ChosenType): string {
  return JSON.stringify([
    parameters.overrides?.[type],
    type !== 'video' && parameters[LANGUAGE_KEYS[type]],
    type === 'text' && parameters.showsOnlyForcedText,
  ]);
}

/** The same quality, else the best that is no larger, else the lowest. */
function nearestQuality(options: readonly TrackOption[], wanted: Format): TrackOption | undefined {
  const lines = options.map(({ format }) => linesOf(format)).find((other) => other <= linesOf(wanted));
  const ofSize = options.filter(({ format }) => linesOf(format) === lines);
  return mostAlike(ofSize, wanted, ['frameRate', 'color', 'bitrate', 'codec', 'id']) ?? options.at(-1);
}

/** The most similar track in the same language. */
function nearestTrack(options: readonly TrackOption[], wanted: Format): TrackOption | undefined {
  const inLanguage = options.filter(({ format }) => isSameLanguage(format.language, wanted.language));
  const fields = ['language', 'roles', 'label', 'channelCount', 'captionChannel', 'codec', 'id'] as const;
  return mostAlike(inLanguage, wanted, fields);
}

/** Narrows the options by each field in turn, passing over a field that none of them matches. */
function mostAlike(
  options: readonly TrackOption[],
  wanted: Format,
  fields: readonly (keyof Format)[],
): TrackOption | undefined {
  for (const field of fields) {
    const alike = options.filter(({ format }) => isSame(format[field], wanted[field]));
    if (alike.length > 0) options = alike;
  }
  return options[0];
}

/** Values that have crossed a thread are copies. */
function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
