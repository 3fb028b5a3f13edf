import gifenc from 'gifenc';

const { applyPalette, GIFEncoder, quantize } = gifenc;
/** This many colours suffice for text and a dark map. One more index stands for "as in the frame before". */
const COLORS = 63;

/** A looping GIF of RGBA frames, each of which stores only the pixels that changed. The last is held for a while. */
export function encodeGif(frames, { width, height, frameMs, lastFrameMs }) {
  const palette = quantize(frames[0], COLORS);
  const unchanged = palette.length;
  const gif = GIFEncoder();
  // All frames are indexed in one call, so that a colour gets the same index in every frame.
  const indexed = applyPalette(new Uint8Array(Buffer.concat(frames)), palette);
  const size = width * height;
  frames.forEach((_, i) => {
    const start = i * size;
    const pixels = indexed
      .slice(start, start + size)
      .map((color, at) => (i > 0 && color === indexed[start - size + at] ? unchanged : color));
    gif.writeFrame(pixels, width, height, {
      palette: i === 0 ? [...palette, [0, 0, 0]] : undefined,
      colorDepth: Math.log2(COLORS + 1),
      delay: i === frames.length - 1 ? lastFrameMs : frameMs,
      transparent: true,
      transparentIndex: unchanged,
      dispose: 1,
    });
  });
  gif.finish();
  return gif.bytes();
}
