import { restoreSamples } from '../../kernels/plane.ts';
import { workspace } from '../../kernels/workspace.ts';
import { type ImageFormat, storedRowBytes } from '../image.ts';
import { SAMPLE_FORMAT } from '../tags.ts';
import { geotiffStrip } from './geotiff-strip.ts';

function tabulateHalves(): Float32Array {
  const patterns = Uint16Array.from({ length: 2 ** 16 }, (_, pattern) => pattern);
  const strip = {
    width: patterns.length,
    rows: 1,
    bits: 16,
    sampleFormat: SAMPLE_FORMAT.float,
    bytes: patterns.buffer,
  };
  const [read, view] = [geotiffStrip(strip).getReaderForSample(0), new DataView(patterns.buffer)];
  return Float32Array.from(patterns, (pattern) => read.call(view, pattern * 2, true));
}

/** The value of every float16, by its bits. */
const HALVES = tabulateHalves();

/** The kernels undo the predictor, because geotiff gets it wrong in big-endian files. */
export function unpackHalfFloats(stored: Uint8Array, rows: number, format: ImageFormat): Uint8Array {
  const space = workspace();
  return space.scoped(() => {
    const spare = space.allocate(storedRowBytes(format));
    const { buffer, byteOffset } = space.hold(stored);
    restoreSamples(byteOffset, rows, { ...format, sampleType: 'uint16' }, spare);
    const patterns = new Uint16Array(buffer, byteOffset, stored.length / 2);
    const samples = new Float32Array(patterns.length);
    for (let i = 0; i < samples.length; i++) samples[i] = HALVES[patterns[i] ?? 0] ?? Number.NaN;
    return new Uint8Array(samples.buffer);
  });
}
