import type { ColorInfo, Format } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import { colorInfo, type Picture } from '../codecs/video-config';

/** What a track's Video element says of how to show the picture. Fields that it does not give are absent. */
export type StatedPicture = Picture & Pick<Format, 'rotationDegrees' | 'isMirrored'>;

const UNKNOWN_DISPLAY_UNIT: number = 4;
const UNSPECIFIED: number = 2;
const RECTANGULAR: number = 0;

/** Reads a Video element. */
export function readPicture(video: MasterElement): StatedPicture {
  const width = video.uint(Id.PixelWidth);
  const height = video.uint(Id.PixelHeight);
  const pixelAspectRatio = width && height ? readPixelAspectRatio(video, width, height) : undefined;
  const colour = video.master(Id.Colour);
  const projection = video.master(Id.Projection);
  return {
    ...(width && height ? { width, height } : {}),
    ...(pixelAspectRatio !== undefined && { pixelAspectRatio }),
    ...(colour && { color: readColor(colour) }),
    ...(projection && readOrientation(projection)),
  };
}

/** The codec knows best what size it decodes to. The container has the last word on shape and colour. */
export function mergePictures(stated: StatedPicture, coded: Picture): StatedPicture {
  const { pixelAspectRatio, color: _, ...rest } = { ...stated, ...coded };
  const ratio = stated.pixelAspectRatio ?? pixelAspectRatio ?? 1;
  const color = { ...coded.color, ...stated.color };
  return { ...rest, ...(ratio !== 1 && { pixelAspectRatio: ratio }), ...(Object.keys(color).length > 0 && { color }) };
}

function readPixelAspectRatio(video: MasterElement, width: number, height: number): number | undefined {
  const displayWidth = video.uint(Id.DisplayWidth);
  const displayHeight = video.uint(Id.DisplayHeight);
  if (!(displayWidth || displayHeight) || video.uint(Id.DisplayUnit) === UNKNOWN_DISPLAY_UNIT) return undefined;
  // The display size is that of the cropped picture.
  const shownWidth = width - (video.uint(Id.PixelCropLeft) ?? 0) - (video.uint(Id.PixelCropRight) ?? 0);
  const shownHeight = height - (video.uint(Id.PixelCropTop) ?? 0) - (video.uint(Id.PixelCropBottom) ?? 0);
  if (shownWidth <= 0 || shownHeight <= 0) return undefined;
  return ((displayWidth || shownWidth) * shownHeight) / ((displayHeight || shownHeight) * shownWidth);
}

function readColor(colour: MasterElement): ColorInfo {
  return colorInfo(
    colour.uint(Id.Primaries) ?? UNSPECIFIED,
    colour.uint(Id.TransferCharacteristics) ?? UNSPECIFIED,
    colour.uint(Id.MatrixCoefficients) ?? UNSPECIFIED,
    [undefined, false, true][colour.uint(Id.Range) ?? 0],
  );
}

function readOrientation(projection: MasterElement): StatedPicture {
  const yaw = Math.abs(projection.float(Id.ProjectionPoseYaw) ?? 0);
  const pitch = projection.float(Id.ProjectionPosePitch) ?? 0;
  const roll = projection.float(Id.ProjectionPoseRoll) ?? 0;
  const isFlat = (projection.uint(Id.ProjectionType) ?? RECTANGULAR) === RECTANGULAR;
  if (!isFlat || pitch !== 0 || (yaw !== 0 && yaw !== 180) || roll % 90 !== 0) return {};
  // Roll is anticlockwise and comes after the yaw that mirrors. A Format mirrors last, which reverses the turn.
  const isMirrored = yaw === 180;
  const rotationDegrees = ([0, 90, 180, 270] as const)[((isMirrored ? roll : -roll) / 90) & 3]!;
  return { ...(rotationDegrees !== 0 && { rotationDegrees }), ...(isMirrored && { isMirrored }) };
}
