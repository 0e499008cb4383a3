import { EbmlError, MasterElement, MatroskaId as Id, parseBlock } from '@exoweb/webm-parser';

/** A SimpleBlock or BlockGroup in its Cluster. */
export interface StoredBlock {
  readonly trackNumber: number;
  readonly clusterPosition: number;
  readonly ticks: number;
  readonly durationTicks: number | undefined;
  readonly discardPaddingNs: number;
  readonly isKeyframe: boolean;
  readonly frames: readonly Uint8Array[];
}

/** A Cluster whose Timestamp has been read. */
export interface Cluster {
  readonly position: number;
  readonly ticks: number;
}

/** Reads the data of a SimpleBlock or BlockGroup, whichever `id` says. Throws an EbmlError if it is damaged. */
export function readStoredBlock(id: number, data: Uint8Array, cluster: Cluster): StoredBlock {
  const group = id === Id.BlockGroup ? new MasterElement(data) : undefined;
  const blockData = group ? group.bytes(Id.Block) : data;
  if (!blockData) throw new EbmlError('invalid-block', 'a BlockGroup has no Block');
  const { trackNumber, relativeTimestamp, isKeyframe, frames } = parseBlock(blockData);
  return {
    trackNumber,
    clusterPosition: cluster.position,
    ticks: cluster.ticks + relativeTimestamp,
    durationTicks: group?.uint(Id.BlockDuration),
    discardPaddingNs: group?.int(Id.DiscardPadding) ?? 0,
    isKeyframe: group ? group.bytes(Id.ReferenceBlock) === undefined : isKeyframe,
    frames,
  };
}
