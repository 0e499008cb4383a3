import { MatroskaId as Id } from './matroska-id';

/**
 * What a reader must know of an EBML document type to find where an element of unknown size ends, and where to pick up
 * after damage. It maps ids to their parents' ids, or to `root` at the top level, and need only cover the elements that
 * may have an unknown size, their siblings, their ancestors and their children.
 */
export type EbmlSchema = ReadonlyMap<number, number | 'root'>;

/** The schema of Matroska and WebM, where a Segment or a Cluster may have an unknown size. */
export const matroskaSchema: EbmlSchema = new Map<number, number | 'root'>([
  [Id.EBML, 'root'],
  [Id.Segment, 'root'],
  [Id.SeekHead, Id.Segment],
  [Id.Info, Id.Segment],
  [Id.Tracks, Id.Segment],
  [Id.Cluster, Id.Segment],
  [Id.Cues, Id.Segment],
  [Id.Attachments, Id.Segment],
  [Id.Chapters, Id.Segment],
  [Id.Tags, Id.Segment],
  [Id.Timestamp, Id.Cluster],
  [Id.Position, Id.Cluster],
  [Id.PrevSize, Id.Cluster],
  [Id.SimpleBlock, Id.Cluster],
  [Id.BlockGroup, Id.Cluster],
]);
