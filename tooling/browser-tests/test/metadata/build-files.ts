import { readFixture } from '@exoweb/fixtures';
import { extractAll } from '@exoweb/test-utils';
import { bits, bytes, withCrc } from '../../../engine-tests/test/metadata/build-metadata';
import { box, evenTables, trak, zeros } from '../../../engine-tests/test/mp4/build-mp4';

/** The time of the stream's first sound. Its clock wraps half a second later. */
export const START_TICKS = 2 ** 33 - 45_000;

/** 1.3 s of MP3 in a transport stream, with an ID3 tag and a SCTE-35 section at a time. */
export async function buildTs({ timeMs, tag, section }) {
  const packets = [];
  const counters = {};
  const write = (pid, payload) => {
    for (let offset = 0; offset < payload.length; offset += 182) {
      const part = payload.subarray(offset, offset + 182);
      counters[pid] = ((counters[pid] ?? -1) + 1) % 16;
      const header = bits([8, 0x47], [3, offset ? 0 : 2], [13, pid], [4, 3], [4, counters[pid]]);
      packets.push(bytes(header, 183 - part.length, 0, Buffer.alloc(182 - part.length, 0xff), part));
    }
  };
  const table = (id, body) => bytes(0, withCrc(bytes(id, 0xb0, body.length + 9, 0, 1, 0xc1, 0, 0, body)));
  const pes = (streamId, timeUs, data) => {
    const ticks = (START_TICKS + Math.round(timeUs * 0.09)) % 2 ** 33;
    const part = (shift, width) => [width + 1, (Math.floor(ticks / 2 ** shift) % 2 ** width) * 2 + 1];
    const time = bits([4, 2], part(30, 3), part(15, 15), part(0, 15));
    return bytes(0, 0, 1, streamId, bits([16, data.length + 8]), 0x84, 0x80, 5, time, data);
  };
  const stream = (type, pid) => [type, 0xe0, pid, 0xf0, 0];
  write(0, table(0, bytes(0, 1, 0xe0, 32)));
  write(32, table(2, bytes(0xe0, 33, 0xf0, 0, stream(3, 33), stream(0x15, 34), stream(0x86, 35))));
  const { samples } = (await extractAll(readFixture('radio/station.mp3'))).tracks[0];
  const firstUs = samples[0].timeUs;
  const last = samples.findLast(({ timeUs }) => timeUs - firstUs <= timeMs * 1000);
  for (const sample of samples.slice(0, 50)) {
    write(33, pes(0xc0, sample.timeUs - firstUs, sample.data));
    if (sample !== last) continue;
    write(34, pes(0xbd, timeMs * 1000, tag));
    write(35, bytes(0, section));
  }
  return bytes(...packets);
}

/** A fragmented MP4 with a box before its first fragment. */
export function withEvent(event) {
  const file = Buffer.from(readFixture('mp4/fragmented-by-track.mp4'));
  const offset = file.indexOf('moof') - 4;
  return bytes(file.subarray(0, offset), event, file.subarray(offset));
}

/** An MP4 with a track of camera motion, whose packets are half a second apart. */
export function withCameraMotion(packets) {
  const file = Buffer.from(readFixture('mp4/moov-last.mp4'));
  const offset = file.lastIndexOf('moov') - 4;
  const tables = evenTables({ count: packets.length, size: 16, duration: 500, offset: offset + 8 });
  const track = trak({ id: 9, entries: [box('camm', zeros(8))], tables });
  track.write('camm', track.indexOf('vide'));
  return bytes(file.subarray(0, offset), box('mdat', packets), box('moov', file.subarray(offset + 8), track));
}
