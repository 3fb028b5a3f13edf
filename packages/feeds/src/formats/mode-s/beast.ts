import type { Decoder, Format } from '../../decoder/format.ts';
import { decodeModeS } from './message.ts';
import { FrameTimestamper } from './timestamper.ts';

const ESCAPE = 0x1a;
/** Six bytes of timestamp counter and one of signal strength precede each message. */
const HEADER_BYTES = 7;
/** A frame's type gives its length: Mode A/C (also the heartbeat), short Mode S or long Mode S. */
const MESSAGE_BYTES: Partial<Record<number, number>> = { 0x31: 2, 0x32: 7, 0x33: 14 };

/** This format reads the binary output of a Mode-S Beast, dump1090 or readsb, usually on port 30005. */
export const beast: Format = {
  name: 'beast',
  recognises({ bytes }) {
    let found = false;
    splitFrames((frame, count) => {
      const message = frame.length > 2 && decodeModeS(frame);
      const isHeartbeat = bytes[0] === ESCAPE && count === 0 && frame.length === 2;
      found ||= isHeartbeat || (typeof message === 'object' && message.verified);
    }).push(bytes);
    return found;
  },
  decodeBytes(context) {
    const timestamper = new FrameTimestamper(context);
    const splitter = splitFrames(
      (frame, count) => frame.length > 2 && timestamper.push(frame, count),
      () => context.skip('a Beast frame is cut short'),
    );
    return {
      push: (bytes) => splitter.push(bytes),
      end() {
        timestamper.flush();
        splitter.end();
      },
    };
  },
};

/** The frame's buffer is reused, so a callback that keeps a frame must copy it. */
function splitFrames(
  onFrame: (frame: Uint8Array, count: number) => void,
  onTruncated?: () => void,
): Decoder<Uint8Array> {
  const body = new Uint8Array(HEADER_BYTES + 14);
  const views = Array.from({ length: 15 }, (_, length) => body.subarray(HEADER_BYTES, HEADER_BYTES + length));
  let [filled, expected, escaped] = [0, 0, false];
  return {
    push(bytes) {
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i];
        if (byte === ESCAPE) {
          // An escape byte within a frame is doubled. Outside one it may be half a pair, if we joined in mid-stream.
          escaped = !escaped || expected === 0;
          if (escaped) continue;
        } else if (escaped) {
          if (expected > 0) onTruncated?.();
          const length = MESSAGE_BYTES[byte];
          [filled, expected, escaped] = [0, length ? HEADER_BYTES + length : 0, false];
          continue;
        }
        if (expected === 0) continue;
        body[filled++] = byte;
        if (filled < expected) continue;
        let count = 0;
        for (let at = 0; at < 6; at++) count = count * 256 + body[at];
        expected = 0;
        onFrame(views[filled - HEADER_BYTES], count);
      }
    },
    end() {
      if (expected > 0) onTruncated?.();
    },
  };
}
