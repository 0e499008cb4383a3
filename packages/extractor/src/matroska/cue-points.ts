import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';

/** Where the Cues put one block. */
export interface CuePoint {
  readonly ticks: number;
  readonly trackNumber: number | undefined;
  /** From the start of the Segment's data. */
  readonly clusterOffset: number | undefined;
  /** The CueTrackPositions element, for its other fields. */
  readonly fields: MasterElement;
}

/** The points of a Cues element, as they are stored. Throws an EbmlError when it comes to damage. */
export function* cuePointsOf(cues: MasterElement): Generator<CuePoint, void> {
  for (const point of cues.masters(Id.CuePoint)) {
    const ticks = point.uint(Id.CueTime);
    if (ticks === undefined) continue;
    for (const fields of point.masters(Id.CueTrackPositions)) {
      yield { ticks, trackNumber: fields.uint(Id.CueTrack), clusterOffset: fields.uint(Id.CueClusterPosition), fields };
    }
  }
}
