import type { Loop, LoopSample } from './loop';
import type { Muxer, Slice } from './muxer';

const PACKET_BYTES: number = 188;
const PAYLOAD_BYTES: number = 184;
const PMT_PID: number = 0x1000;
const FIRST_PID: number = 0x100;
/** The adaptation field that starts each PES packet: its length, its flags and a PCR. */
const CLOCK_BYTES: number = 8;
/** Where the timestamps are in a PES packet. */
const PTS_OFFSET: number = 9;
const START_CODE: Buffer = Buffer.from([0, 0, 0, 1]);

/** A loop's samples as packets, laid out once. Only timestamps and counters are left to fill in. */
interface Elementary {
  readonly loop: Loop;
  readonly packets: readonly Buffer[];
  /** How many packets come before each sample in a lap, and last, how many the lap has. */
  readonly packetsBefore: readonly number[];
  /** How far decoding must run ahead, in ticks, so that no sample is presented before it is decoded. */
  readonly lead: number;
}

/** Packages tracks as one transport stream, with the tables at the start of each slice. */
export class TsMuxer implements Muxer {
  readonly extension: string = 'ts';
  readonly #streams: readonly Elementary[];
  readonly #tables: readonly Buffer[];

  constructor(loops: readonly Loop[]) {
    this.#streams = loops.map((loop, i) => layOut(loop, FIRST_PID + i));
    const entries = loops.flatMap(({ kind }, i) => [
      kind === 'video' ? 0x1b : 0x0f,
      ...pidField(FIRST_PID + i),
      0xf0,
      0,
    ]);
    this.#tables = [
      tablePacket(0, 0, [0, 1, ...pidField(PMT_PID)]),
      tablePacket(PMT_PID, 2, [...pidField(FIRST_PID), 0xf0, 0, ...entries]),
    ];
  }

  mux({ number, startMs, endMs, timestampOffsetMs }: Slice): Uint8Array {
    const units: { stream: Elementary; number: number; time: number }[] = [];
    for (const stream of this.#streams) {
      const { loop } = stream;
      for (let each = loop.numberAt(startMs), end = loop.numberAt(endMs); each < end; each++) {
        units.push({ stream, number: each, time: loop.decodeTimeOf(each) * (90_000 / loop.timescale) });
      }
    }
    units.sort((a, b) => a.time - b.time);
    const packetsOf = (stream: Elementary, sample: number): Buffer => stream.packets[sample % stream.packets.length]!;
    const bytes = Buffer.concat([...this.#tables, ...units.map((unit) => packetsOf(unit.stream, unit.number))]);

    let at = 0;
    const count = (counter: number): void => {
      bytes[at + 3]! |= counter % 16;
      at += PACKET_BYTES;
    };
    this.#tables.forEach(() => count(number));
    for (const { stream, number: sample, time } of units) {
      const { loop, packets, packetsBefore, lead } = stream;
      const scale = 90_000 / loop.timescale;
      const stamp = time + timestampOffsetMs * 90;
      writeTimes(bytes.subarray(at), stamp + loop.sample(sample).delay * scale, stamp - lead * scale);
      const index = sample % packets.length;
      const lapStart = Math.floor(sample / packets.length) * packetsBefore.at(-1)!;
      for (let packet = packetsBefore[index]!; packet < packetsBefore[index + 1]!; packet++) count(lapStart + packet);
    }
    return bytes;
  }
}

function layOut(loop: Loop, pid: number): Elementary {
  const packets = loop.samples.map((sample) => packetise(pid, pesPacket(loop, sample), sample.isKeyframe));
  const packetsBefore = [0];
  for (const { length } of packets) packetsBefore.push(packetsBefore.at(-1)! + length / PACKET_BYTES);
  return { loop, packets, packetsBefore, lead: -Math.min(...loop.samples.map(({ delay }) => delay)) };
}

function pesPacket({ kind, config }: Loop, sample: LoopSample): Buffer {
  const isVideo = kind === 'video';
  const timeBytes = isVideo ? 10 : 5;
  const header = Buffer.from([0, 0, 1, isVideo ? 0xe0 : 0xc0, 0, 0, 0x84, isVideo ? 0xc0 : 0x80, timeBytes]);
  const body = isVideo ? annexB(sample, config) : [adtsHeader(sample, config), sample.data];
  const bytes = Buffer.concat([header, Buffer.alloc(timeBytes), ...body]);
  // Video leaves its length unsaid, as ffmpeg's does.
  if (!isVideo) bytes.writeUInt16BE(bytes.length - 6, 4);
  return bytes;
}

function annexB({ data, isKeyframe }: LoopSample, config: Buffer): Uint8Array[] {
  const units: Uint8Array[] = [Uint8Array.of(9, 0xf0)];
  const spsEnd = 8 + config.readUInt16BE(6);
  if (isKeyframe) {
    units.push(config.subarray(8, spsEnd), config.subarray(spsEnd + 3, spsEnd + 3 + config.readUInt16BE(spsEnd + 1)));
  }
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  for (let at = 0; at < data.length;) units.push(data.subarray(at + 4, (at += 4 + view.getUint32(at))));
  return units.flatMap((unit) => [START_CODE, unit]);
}

function adtsHeader({ data }: LoopSample, config: Buffer): Uint8Array {
  const rateIndex = (config.readUInt16BE(0) >> 7) & 15;
  const channels = (config.readUInt16BE(0) >> 3) & 15;
  const length = data.length + 7;
  const format = [0x40 | (rateIndex << 2) | (channels >> 2), (channels << 6) | (length >> 11)];
  return Uint8Array.of(0xff, 0xf1, ...format, length >> 3, (length << 5) | 0x1f, 0xfc);
}

function packetise(pid: number, pes: Buffer, isKeyframe: boolean): Buffer {
  const bytes = Buffer.alloc(Math.ceil((pes.length + CLOCK_BYTES) / PAYLOAD_BYTES) * PACKET_BYTES, 0xff);
  for (let at = 0, position = 0; at < bytes.length; at += PACKET_BYTES) {
    const isFirst = at === 0;
    const size = Math.min(pes.length - position, PAYLOAD_BYTES - (isFirst ? CLOCK_BYTES : 0));
    const fieldBytes = PAYLOAD_BYTES - size;
    const flags = isFirst ? (isKeyframe ? 0x40 : 0) | (pid === FIRST_PID ? 0x10 : 0) : 0;
    bytes.set([0x47, (isFirst ? 0x40 : 0) | (pid >> 8), pid, fieldBytes ? 0x30 : 0x10, fieldBytes - 1, flags], at);
    pes.copy(bytes, at + 4 + fieldBytes, position, (position += size));
  }
  return bytes;
}

/** Fills in the first packet of a sample. */
function writeTimes(packet: Buffer, pts: number, dts: number): void {
  if (packet[5]! & 0x10) packet.writeUIntBE(wrap(dts) * 2 ** 15 + 0x7e00, 6, 6);
  const at = 5 + packet[4]! + PTS_OFFSET;
  const hasDts = packet[at - 2] === 0xc0;
  writeTimestamp(packet, at, hasDts ? 3 : 2, wrap(pts));
  if (hasDts) writeTimestamp(packet, at + 5, 1, wrap(dts));
}

function writeTimestamp(bytes: Buffer, at: number, prefix: number, time: number): void {
  bytes[at] = (prefix << 4) | (Math.floor(time / 2 ** 30) << 1) | 1;
  bytes.writeUInt16BE((((time >>> 15) & 0x7fff) << 1) | 1, at + 1);
  bytes.writeUInt16BE(((time & 0x7fff) << 1) | 1, at + 3);
}

function wrap(time: number): number {
  return (Math.round(time) + 2 ** 33) % 2 ** 33;
}

function pidField(pid: number): number[] {
  return [0xe0 | (pid >> 8), pid & 0xff];
}

function tablePacket(pid: number, tableId: number, body: readonly number[]): Buffer {
  const section = [tableId, 0xb0, body.length + 9, 0, 1, 0xc1, 0, 0, ...body];
  let crc = -1;
  for (const byte of section) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  const packet = Buffer.alloc(PACKET_BYTES, 0xff);
  packet.set([0x47, 0x40 | (pid >> 8), pid, 0x10, 0, ...section]);
  packet.writeInt32BE(crc, 5 + section.length);
  return packet;
}
