import { EbmlError, MasterElement, MatroskaId as Id, parseBlock, type ElementHeader } from '@exoweb/webm-parser';

/** A SimpleBlock or BlockGroup in its Cluster. */
export interface StoredBlock {
  readonly trackNumber: number;
  readonly clusterPosition: number;
  /** From the start of the Cluster's data. */
  readonly relativePosition: number;
  readonly ticks: number;
  readonly durationTicks: number | undefined;
  readonly discardPaddingNs: number;
  readonly isKeyframe: boolean;
  readonly frames: readonly Uint8Array[];
  /** The BlockGroup, if it is one. */
  readonly group: MasterElement | undefined;
}

/** A Cluster whose Timestamp has been read. */
export interface Cluster {
  readonly position: number;
  readonly dataPosition: number;
  readonly ticks: number;
}

/** Reads the data of a SimpleBlock or BlockGroup. Throws an EbmlError if it is damaged. */
export function readStoredBlock({ id, position }: ElementHeader, data: Uint8Array, cluster: Cluster): StoredBlock {
  const group = id === Id.BlockGroup ? new MasterElement(data) : undefined;
  const blockData = group ? group.bytes(Id.Block) : data;
  if (!blockData) throw new EbmlError('invalid-block', 'a BlockGroup has no Block');
  const { trackNumber, relativeTimestamp, isKeyframe, frames } = parseBlock(blockData);
  return {
    trackNumber,
    clusterPosition: cluster.position,
    relativePosition: position - cluster.dataPosition,
    ticks: cluster.ticks + relativeTimestamp,
    durationTicks: group?.uint(Id.BlockDuration),
    discardPaddingNs: group?.int(Id.DiscardPadding) ?? 0,
    isKeyframe: group ? group.bytes(Id.ReferenceBlock) === undefined : isKeyframe,
    frames,
    group,
  };
}

/** A block's first BlockAdditional. Throws an EbmlError if it is damaged. */
export function additionOf({ group }: StoredBlock): Uint8Array | undefined {
  return group?.master(Id.BlockAdditions)?.master(Id.BlockMore)?.bytes(Id.BlockAdditional);
}
