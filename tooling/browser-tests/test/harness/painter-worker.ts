import { drawFrame } from '../../../fixtures/src/signal/draw-frame';

let context;
let writer;

onmessage = ({ data }) => {
  if (data === 'throw') throw new Error('thrown in the worker');
  if (data === 'reject') return Promise.reject(new Error('rejected in the worker'));
  if (data.canvas) context = Object.assign(data.canvas, { width: 320, height: 180 }).getContext('2d');
  else if (data.writable) writer = data.writable.getWriter();
  else paint(data);
};

function paint(number) {
  const pixels = new Uint8ClampedArray(drawFrame({ number, clipId: 9 }, 320, 180).data);
  context?.putImageData(new ImageData(pixels, 320), 0, 0);
  const timestamp = performance.now() * 1000;
  writer?.write(new VideoFrame(pixels, { format: 'RGBX', codedWidth: 320, codedHeight: 180, timestamp }));
}
