import type { PlacedPlaylist } from '../tracker/tracker';
import {
  findSegmentIndex,
  getSegment,
  isComplete,
  listParts,
  ROUNDING_US,
  toPiece,
  type AnySegment,
  type Piece,
} from './piece';

/** Few cues last longer than this. */
const CUE_US: number = 7_000_000;
const MAX_CUE_SEGMENTS: number = 3;

/** What to load, or why there is nothing. */
export type PieceAnswer = Piece | 'wait' | 'end' | 'expired';

/** The piece to start from to play a time. A time up to `graceUs` before the playlist's start gets its first piece. */
export function findPieceAt(playlist: PlacedPlaylist, timeUs: number, graceUs: number): PieceAnswer {
  const { segments, openSegment, isEnded, endUs } = playlist;
  const first = segments[0] ?? openSegment;
  if (!first) return isEnded ? 'end' : 'wait';
  if (timeUs < first.startUs - graceUs) {
    if (!isEnded || !isComplete(first)) return 'expired';
    // There is no edge to rejoin.
    return { ...toPiece(playlist, first), startUs: timeUs, endUs: first.startUs, isGap: true };
  }
  const isOpen = openSegment && (timeUs >= openSegment.startUs || segments.length === 0);
  const segment = isOpen ? openSegment : segments[findSegmentIndex(playlist, timeUs)]!;
  const parts = listParts(playlist, segment);
  if (!isEnded && timeUs >= Math.max(endUs, parts.at(-1)?.endUs ?? 0)) return 'wait';
  const part = parts.findLast(({ isIndependent, isGap, startUs }) => isIndependent && !isGap && startUs <= timeUs);
  return part && part.startUs > segment.startUs ? part : startOf(playlist, segment);
}

/** Where to load subtitles from to show those of a time. Some packagers write a cue only in the segment that it starts in. */
export function findCueStartUs(playlist: PlacedPlaylist, timeUs: number): number {
  const index = findSegmentIndex(playlist, timeUs);
  const near = playlist.segments.slice(Math.max(0, index - MAX_CUE_SEGMENTS), index + 1);
  const first = near.find(
    ({ clockId, startUs, durationUs }) => clockId === near.at(-1)!.clockId && startUs + durationUs > timeUs - CUE_US,
  );
  return Math.min(timeUs, first?.startUs ?? timeUs);
}

/** The piece that follows one of another playlist, which ended at a time. */
export function findPieceFrom(playlist: PlacedPlaylist, timeUs: number, graceUs: number): PieceAnswer {
  const afterUs = timeUs + ROUNDING_US;
  return playlist.isEnded && afterUs >= playlist.endUs ? 'end' : findPieceAt(playlist, afterUs, graceUs);
}

/** The piece that follows one from an earlier version of this playlist, of which `loadedBytes` were read. */
export function findPieceAfter(playlist: PlacedPlaylist, previous: Piece, loadedBytes: number): PieceAnswer {
  if (previous.kind === 'segment') {
    const isLeadIn = previous.endUs <= previous.segment.startUs && previous.endUs > previous.startUs;
    return findSegment(playlist, previous.segment.ordinal + (isLeadIn ? 0 : 1));
  }
  const listed = findListed(playlist, previous, loadedBytes);
  if (listed) {
    const { uri, position = 0, length } = listed.resource;
    const from = (previous.resource.position ?? 0) + loadedBytes;
    const left = previous.resource.length === undefined && length !== undefined ? position + length - from : 0;
    if (left <= 0 || previous.isGap) return findPartAfter(listed);
    return { ...listed, kind: 'rest', resource: { uri, position: from, length: left }, isNext: true };
  }
  const middleUs = (previous.startUs + previous.endUs) / 2;
  if (middleUs >= playlist.endUs || playlist.hintedPart?.uri === previous.resource.uri) {
    return playlist.isEnded ? 'end' : 'wait';
  }
  // The part has left the playlist, or was listed under another name than its hint had.
  const namesake = listNear(playlist, previous).find(({ startUs, endUs }) => startUs <= middleUs && middleUs < endUs);
  if (namesake) return namesake.clockId === previous.clockId ? findPartAfter(namesake) : namesake;
  const segment = getSegment(playlist, previous.segment.ordinal);
  const reachUs = previous.endUs + (previous.endUs - previous.startUs) / 2;
  if (!segment || (isComplete(segment) && reachUs > segment.startUs + segment.durationUs)) {
    return segment ? findSegment(playlist, segment.ordinal + 1) : findPieceFrom(playlist, previous.endUs, 0);
  }
  const next = listParts(playlist, segment).find(({ startUs }) => Math.abs(startUs - previous.endUs) <= ROUNDING_US);
  return next ? { ...next, isNext: true } : startOf(playlist, segment);
}

/** The listed part that holds the last byte that has been read of a part or hint, or its first if none has. */
export function findListed(playlist: PlacedPlaylist, piece: Piece, loadedBytes: number): Piece | undefined {
  const byte = (piece.resource.position ?? 0) + Math.max(0, loadedBytes - 1);
  const holds = ({ resource: { uri, position = 0, length = Infinity } }: Piece): boolean =>
    uri === piece.resource.uri && position <= byte && byte < position + length;
  // Gaps may all have one name.
  const isInPlace = ({ endUs }: Piece): boolean => endUs > piece.startUs + ROUNDING_US;
  return listNear(playlist, piece).find((part) => holds(part) && isInPlace(part));
}

/** The listed parts that can be requested beside a part, so that catching up costs no round trip for each. */
export function listFollowing({ kind, isGap, playlist, segment, endUs }: Piece): Piece[] {
  // Each would fetch the key for itself.
  if (kind !== 'part' || isGap || segment.keys.length > 0) return [];
  const later = listParts(playlist, segment).filter(({ startUs }) => startUs >= endUs);
  const count = later.findIndex((part) => part.kind !== 'part' || part.isGap);
  return count < 0 ? later : later.slice(0, count);
}

/** A hint does not say whether it starts a new segment. */
function listNear(playlist: PlacedPlaylist, { segment: { ordinal } }: Piece): Piece[] {
  return [getSegment(playlist, ordinal), getSegment(playlist, ordinal + 1)]
    .flatMap((segment) => (segment ? listParts(playlist, segment) : []))
    .filter(({ kind }) => kind === 'part');
}

function findPartAfter({ playlist, segment, resource }: Piece): PieceAnswer {
  const parts = listParts(playlist, segment);
  const next = parts[parts.findIndex((part) => part.resource === resource) + 1];
  if (next) return { ...next, isNext: true };
  return isComplete(segment) ? findSegment(playlist, segment.ordinal + 1) : playlist.isEnded ? 'end' : 'wait';
}

function findSegment(playlist: PlacedPlaylist, ordinal: number): PieceAnswer {
  const segment = getSegment(playlist, ordinal);
  const first = playlist.segments[0] ?? playlist.openSegment;
  if (!segment) return first && ordinal < first.ordinal ? 'expired' : playlist.isEnded ? 'end' : 'wait';
  const piece = startOf(playlist, segment);
  return typeof piece === 'string' ? piece : { ...piece, isNext: true };
}

function startOf(playlist: PlacedPlaylist, segment: AnySegment): PieceAnswer {
  if (isComplete(segment)) return toPiece(playlist, segment);
  return listParts(playlist, segment)[0] ?? (playlist.isEnded ? 'end' : 'wait');
}

/**
 * Whether a segment or an independent part follows a part. At the edge that is not listed yet, and is foretold from the
 * last complete segment.
 */
export function endsAtSwitchPoint(part: Piece): boolean {
  const { playlist, segment, startUs, endUs } = part;
  const next = listParts(playlist, segment).find((other) => other.startUs >= endUs);
  if (next?.kind === 'part') return next.isIndependent;
  if (isComplete(segment)) return true;
  const model = playlist.segments.at(-1);
  if (!model) return false;
  const pointsUs = listParts(playlist, model).flatMap((other) => (other.isIndependent ? [other.startUs] : []));
  const modelUs = model.startUs + endUs - segment.startUs;
  return [...pointsUs, model.startUs + model.durationUs].some((us) => Math.abs(us - modelUs) < (endUs - startUs) / 2);
}
