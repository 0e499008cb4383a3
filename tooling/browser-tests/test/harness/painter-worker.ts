import { drawFrame } from '../../../fixtures/src/signal/draw-frame';

let context;
let writer;

onmessage = ({ data }) => {
  if (data === 'throw') throw new Error('thrown in the worker');
  if (data === 'reject') return Promise.reject(new Error('rejected in the worker'));
  if (data === 'clear') return context.clearRect(0, 0, 320, 180);
  if (data === 'aside') return new OffscreenCanvas(320, 180).getContext('2d').putImageData(imageOf(99), 0, 0);
  if (data === 'stall') for (const endMs = performance.now() + 300; performance.now() < endMs;);
  else if (data.canvas) context = Object.assign(data.canvas, { width: 320, height: 180 }).getContext('2d');
  else if (data.writable) writer = data.writable.getWriter();
  else paint(data);
};

function imageOf(number) {
  return new ImageData(new Uint8ClampedArray(drawFrame({ number, clipId: 9 }, 320, 180).data), 320);
}

function paint(number) {
  const image = imageOf(number);
  context?.putImageData(image, 0, 0);
  const timestamp = performance.now() * 1000;
  writer?.write(new VideoFrame(image.data, { format: 'RGBX', codedWidth: 320, codedHeight: 180, timestamp }));
}
