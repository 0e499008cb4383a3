import { MatroskaId as Id, readUint } from '@exoweb/webm-parser';
import type { Errand } from '../io/errands';
import type { InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { elementIn, MAX_HEADER_BYTES, readData, readElementAt, unlessDamaged, type SizedElement } from './element-walk';
import { readStoredBlock, type StoredBlock } from './stored-block';
import { earliestPositionOf, MIN_CLUSTER_HEADER_BYTES, type SubtitlePlace } from './subtitle-index';

/** A larger subtitle is not fetched. */
const MAX_BLOCK_BYTES: number = 64 * 1024;

/**
 * The errand that reads the blocks at `places`, which are in stored order, and gives each to `take` once. A place that
 * holds no such block is passed over. `take` may be given other blocks of the same tracks, and may throw an EbmlError.
 */
export function fetchSubtitles(places: readonly SubtitlePlace[], take: (block: StoredBlock) => void): Errand {
  const trackNumbers = new Set(places.map(({ trackNumber }) => trackNumber));
  const offer = (block: StoredBlock | undefined): void => {
    if (block && trackNumbers.has(block.trackNumber)) unlessDamaged(() => take(block));
  };
  return {
    position: earliestPositionOf(places[0]!),
    *run(input: InputWindow): Waiting<void> {
      let reached = 0;
      for (const place of places) {
        if (earliestPositionOf(place) + MAX_HEADER_BYTES - MIN_CLUSTER_HEADER_BYTES < reached) continue;
        const read = place.relativePosition === undefined ? searchCluster : readPlace;
        reached = Math.max(reached, yield* read(input, place, reached, offer));
      }
    },
  };
}

/**
 * The length of the Cluster's header is unknown, and to read it would take a request. So each of the eight offsets that
 * it allows is tried for a BlockGroup of the right track: other bytes look like a SimpleBlock too often by chance,
 * and a subtitle needs a group for its duration. Returns where the group ends.
 */
function* readPlace(
  input: InputWindow,
  place: SubtitlePlace,
  reached: number,
  offer: (block: StoredBlock) => void,
): Waiting<number> {
  const from = earliestPositionOf(place);
  const slack = MAX_HEADER_BYTES - MIN_CLUSTER_HEADER_BYTES;
  const head = yield* readUpTo(input, from, slack + MAX_HEADER_BYTES);
  for (let offset = Math.max(0, reached - from); offset <= slack; offset++) {
    if (head[offset] !== Id.BlockGroup) continue;
    const element = elementIn(head.subarray(offset), from + offset);
    if (!element || element.size > MAX_BLOCK_BYTES) continue;
    // Reading from the first offset keeps the window from dropping the others.
    const data = (yield* readUpTo(input, from, element.end - from)).subarray(element.dataPosition - from);
    const block = data.length === element.size ? parse(element, data, place, 0) : undefined;
    if (block?.trackNumber !== place.trackNumber) continue;
    offer({ ...block, ticks: place.ticks, relativePosition: place.relativePosition! });
    return element.end;
  }
  return reached;
}

/** Goes through a whole Cluster, for Cues that do not say where in it the block is. Returns where it ends. */
function* searchCluster(
  input: InputWindow,
  place: SubtitlePlace,
  reached: number,
  offer: (block: StoredBlock | undefined) => void,
): Waiting<number> {
  const cluster = yield* readElementAt(input, place.clusterPosition);
  if (cluster?.id !== Id.Cluster) return reached;
  let ticks = 0;
  for (let position = cluster.dataPosition; position < cluster.end;) {
    const child: SizedElement | undefined = yield* readElementAt(input, position);
    if (!child) break;
    position = child.end;
    const data =
      child.id === Id.Timestamp || isBlock(child.id) ? yield* readData(input, child, MAX_BLOCK_BYTES) : undefined;
    if (!data) continue;
    if (child.id === Id.Timestamp) ticks = unlessDamaged(() => readUint(data)) ?? ticks;
    else offer(parse(child, data, place, ticks, cluster.dataPosition));
  }
  return cluster.end;
}

function isBlock(id: number | undefined): boolean {
  return id === Id.BlockGroup || id === Id.SimpleBlock;
}

function parse(
  element: SizedElement,
  data: Uint8Array,
  { clusterPosition: position }: SubtitlePlace,
  ticks: number,
  dataPosition: number = position,
): StoredBlock | undefined {
  return unlessDamaged(() => readStoredBlock(element, data, { position, dataPosition, ticks }));
}
