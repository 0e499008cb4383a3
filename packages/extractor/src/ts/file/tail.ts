import { Demuxer } from '../demuxer';
import type { ChosenProgram } from '../program-chooser';
import { StreamClock } from './stream-clock';

/** The timestamp at which the sound and picture in the last bytes of a file end. `undefined` if they have none. */
export function readEndTicks(tail: Uint8Array, program: ChosenProgram): number | undefined {
  const clock = new StreamClock();
  const demuxer = new Demuxer(
    {
      timeOf: (stream, ticks, decodeTicks): number => clock.timeOf(stream, ticks, decodeTicks),
      frame: (_, frame): void => clock.noteFrame(frame),
      // Playback finds the same when it gets there.
      streamsChanged: (): void => {},
      warning: (): void => {},
    },
    { program },
  );
  demuxer.restartAt(0);
  demuxer.push(tail);
  demuxer.flush();
  return clock.endUs > -Infinity ? clock.endTicks : undefined;
}
