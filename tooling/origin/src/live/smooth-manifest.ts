import type { Broadcast } from './broadcast';
import { wholeReply, type LiveReply } from './live-reply';
import type { Loop } from './loop';
import type { Offer } from './offer';
import type { Rendition } from './rendition';

const TIMESCALE: number = 10_000_000;

/** The Smooth Streaming manifest of a broadcast as it stands now. It names fragments `<kind><bitrate>-t<time>.m4s`. */
export function smoothManifest(broadcast: Broadcast, offer: Offer): LiveReply {
  const { listedPartCount, partsPerSegment, baseSegment, segmentMs, hasEnded } = broadcast;
  const { variants, sound, windowSegments } = offer;
  const end = Math.floor(listedPartCount / partsPerSegment);
  const first = Math.max(baseSegment, end - windowSegments);
  const ticksOf = (segments: number): number => (segments * segmentMs * TIMESCALE) / 1000;
  const timing = hasEnded
    ? `Duration="${ticksOf(end - first)}"`
    : `Duration="0" IsLive="TRUE" LookaheadCount="0" DVRWindowLength="${windowSegments < Infinity ? ticksOf(windowSegments) : 0}"`;
  const streamIndex = (renditions: readonly Rendition[]): string[] => {
    const leader = renditions[0]!;
    const { kind, timescale } = leader.loops[0];
    return [
      `<StreamIndex Type="${kind}" TimeScale="${timescale}" Url="${kind}{bitrate}-t{start time}.m4s">`,
      ...renditions.map((rendition, index) => {
        const bitrate = offer.bitsPerSecondOf(rendition);
        return `<QualityLevel Index="${index}" Bitrate="${bitrate}" ${describe(rendition.loops[0])}/>`;
      }),
      ...leader.runsOf(first, end).map(({ duration, count }, index) => {
        return `<c ${index === 0 ? `t="${leader.timeOf(first)}" ` : ''}d="${duration}" r="${count}"/>`;
      }),
      '</StreamIndex>',
    ];
  };
  const lines = [
    '<?xml version="1.0" encoding="utf-8"?>',
    `<SmoothStreamingMedia MajorVersion="2" MinorVersion="2" ${timing}>`,
    ...streamIndex(variants.map(({ rendition }) => rendition)),
    ...(sound ? streamIndex([sound]) : []),
    '</SmoothStreamingMedia>',
  ];
  return wholeReply(Buffer.from(lines.join('\n')), 'application/vnd.ms-sstr+xml', undefined);
}

function describe({ kind, config, width, height, timescale }: Loop): string {
  if (kind === 'audio') {
    const channels = (config.readUInt8(1) >> 3) & 15;
    return `FourCC="AACL" SamplingRate="${timescale}" Channels="${channels}" CodecPrivateData="${config.toString('hex')}"`;
  }
  // The record holds one parameter set of each kind, each after its length.
  const spsEnd = 8 + config.readUInt16BE(6);
  const pps = config.toString('hex', spsEnd + 3, spsEnd + 3 + config.readUInt16BE(spsEnd + 1));
  const sets = `00000001${config.toString('hex', 8, spsEnd)}00000001${pps}`;
  return `FourCC="H264" MaxWidth="${width}" MaxHeight="${height}" CodecPrivateData="${sets}"`;
}
