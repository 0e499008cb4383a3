export { describeImage } from './describe-image';
export { imageFormat } from './format';
export { imageDurationUsOf } from './image-duration';
