import {
  PlaybackError,
  type Format,
  type FormatSupport,
  type MediaItem,
  type TrackGroup,
  type Tracks,
  type TrackType,
} from '@exoweb/common';
import { unsupportedFormatError } from '../decoder/codec-name';
import type { RendererCapabilities } from '../renderer/renderer';
import type { TrackSelection } from './track-selection';
import type { CandidateGroup } from './track-selector';

const SUPPORT_RANK: Readonly<Record<FormatSupport, number>> = {
  unsupported: 0,
  'unsupported-drm': 1,
  'exceeds-capabilities': 2,
  supported: 3,
};

/** The types that a user came for. The rest only accompany them. */
const MAIN_TYPES: readonly TrackType[] = ['video', 'audio', 'image'];

function bestRank(support: readonly FormatSupport[]): number {
  return Math.max(-1, ...support.map((each) => SUPPORT_RANK[each]));
}

function isPlayable({ support }: CandidateGroup): boolean {
  return bestRank(support) >= SUPPORT_RANK['exceeds-capabilities'];
}

/**
 * Gives each group to the renderer that supports it best, and to the earlier one on a tie. Groups of metadata are not
 * alternatives to each other, so for them a tie goes to a renderer that has none yet.
 */
export async function findCandidates(
  groups: readonly TrackGroup[],
  renderers: readonly RendererCapabilities[],
): Promise<CandidateGroup[]> {
  const offers = await Promise.all(groups.map((group) => findOffers(group, renderers)));
  const taken = new Set<number | undefined>();
  return groups.map((group, index) => {
    const topRank = Math.max(...offers[index]!.map(({ support }) => bestRank(support)));
    const best = offers[index]!.filter(({ support }) => bestRank(support) === topRank);
    const chosen = best.find(({ rendererIndex }) => !taken.has(rendererIndex)) ?? best[0];
    if (chosen && group.type === 'metadata' && isPlayable(chosen)) taken.add(chosen.rendererIndex);
    return chosen ?? { group, rendererIndex: undefined, support: group.formats.map(() => 'unsupported') };
  });
}

/** Whether any of the renderers can play a format. */
export async function canPlay(format: Format, renderers: readonly RendererCapabilities[]): Promise<boolean> {
  return (await findOffers({ id: '', type: format.type, formats: [format] }, renderers)).some(isPlayable);
}

/** What each renderer of the group's type can do with it. */
async function findOffers(group: TrackGroup, renderers: readonly RendererCapabilities[]): Promise<CandidateGroup[]> {
  const offers: CandidateGroup[] = [];
  for (const [rendererIndex, renderer] of renderers.entries()) {
    if (renderer.trackType !== group.type) continue;
    const support = await Promise.all(group.formats.map(async (format) => renderer.supportsFormat(format)));
    offers.push({ group, rendererIndex, support });
  }
  return offers;
}

/**
 * Returns a warning for each of sound and picture that the item has but that cannot be played. Throws if that leaves
 * nothing to play.
 */
export function checkPlayable(candidates: readonly CandidateGroup[], mediaItem: MediaItem): PlaybackError[] {
  const problems = MAIN_TYPES.flatMap((type) => {
    const ofType = candidates.filter(({ group, rendererIndex }) => group.type === type && rendererIndex !== undefined);
    const [first] = ofType;
    if (!first?.group.formats[0] || ofType.some(isPlayable)) return [];
    return [unsupportedFormatError(first.group.formats[0], mediaItem)];
  });
  const mayPlay = problems.length > 0 ? candidates.filter(({ group }) => MAIN_TYPES.includes(group.type)) : candidates;
  if (mayPlay.some(isPlayable)) return problems;
  const [first] = problems;
  if (first) throw new PlaybackError(first.code, joinMessages(problems), { uri: first.uri });
  const types = [...new Set(candidates.map(({ group }) => group.type))];
  const found = types.length > 0 ? `only ${types.join(' and ')}, which this player cannot render` : 'no tracks';
  throw new PlaybackError('container-unsupported', `the media has ${found}`, { uri: mediaItem.uri });
}

function joinMessages(errors: readonly PlaybackError[]): string {
  return errors.map(({ code, message }) => message.slice(`${code}: `.length)).join('; ');
}

/** The app's view of a period's tracks. */
export function describeTracks(candidates: readonly CandidateGroup[], selections: readonly TrackSelection[]): Tracks {
  return {
    groups: candidates.map(({ group, support }) => {
      const selection = selections.find((each) => each.group === group);
      return {
        id: group.id,
        type: group.type,
        isSelected: selection !== undefined,
        tracks: group.formats.map((format, index) => ({
          format,
          support: support[index] ?? 'unsupported',
          isSelected: selection?.trackIndices.includes(index) ?? false,
        })),
      };
    }),
  };
}
