export {
  CameraMotionRenderer,
  type CameraMotion,
  type CameraMotionListener,
  type CameraMotionRendererOptions,
} from './camera-motion-renderer';
export { MetadataRenderer, type MetadataRendererOptions } from './metadata-renderer';
