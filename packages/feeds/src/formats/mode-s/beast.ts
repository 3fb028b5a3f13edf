import type { Decoder, Format } from '../../format.ts';
import { CountedFrames } from './counter.ts';
import { decodeMessage } from './message.ts';

const ESCAPE = 0x1a;
/** Six bytes of timestamp counter and one of signal strength precede each message. */
const HEAD = 7;
/** A frame's type gives its length: Mode A/C (also the heartbeat), short Mode S or long Mode S. */
const LENGTHS: Partial<Record<number, number>> = { 0x31: 2, 0x32: 7, 0x33: 14 };

/** This format reads the binary output of a Mode-S Beast, dump1090 or readsb, usually on port 30005. */
export const beast: Format = {
  name: 'beast',
  recognises({ bytes }) {
    let found = false;
    splitFrames((frame, count) => {
      const message = frame.length > 2 && decodeMessage(frame);
      const isHeartbeat = bytes[0] === ESCAPE && count === 0 && frame.length === 2;
      found ||= isHeartbeat || (typeof message === 'object' && message.checked);
    }).push(bytes);
    return found;
  },
  decodeBytes(context) {
    const frames = new CountedFrames(context);
    const splitter = splitFrames(
      (frame, count) => frame.length > 2 && frames.take(frame, count),
      () => context.skip('a Beast frame is cut short'),
    );
    return {
      push: (bytes) => splitter.push(bytes),
      end() {
        frames.flush();
        splitter.end();
      },
    };
  },
};

/** The frame's buffer is reused, so a callback that keeps a frame must copy it. */
function splitFrames(onFrame: (frame: Uint8Array, count: number) => void, onBroken?: () => void): Decoder<Uint8Array> {
  const body = new Uint8Array(HEAD + 14);
  const views = Array.from({ length: 15 }, (_, length) => body.subarray(HEAD, HEAD + length));
  let [filled, wanted, escaped] = [0, 0, false];
  return {
    push(bytes) {
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i];
        if (byte === ESCAPE) {
          // An escape byte within a frame is doubled. Outside a frame it may be half a pair, if we joined in mid-stream.
          escaped = !escaped || wanted === 0;
          if (escaped) continue;
        } else if (escaped) {
          if (wanted > 0) onBroken?.();
          const length = LENGTHS[byte];
          [filled, wanted, escaped] = [0, length ? HEAD + length : 0, false];
          continue;
        }
        if (wanted === 0) continue;
        body[filled++] = byte;
        if (filled < wanted) continue;
        let count = 0;
        for (let at = 0; at < 6; at++) count = count * 256 + body[at];
        wanted = 0;
        onFrame(views[filled - HEAD], count);
      }
    },
    end() {
      if (wanted > 0) onBroken?.();
    },
  };
}
