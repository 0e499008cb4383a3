import type { ViewPart } from '../view-part';
import type { PreviewOptions } from './preview-options';

/** The bar that shows and sets the position. It fills the width that it is given. */
export function createTimeBar(_getPreviews: () => PreviewOptions | undefined): ViewPart {
  return { element: document.createElement('media-time-range'), bind(): void {} };
}
