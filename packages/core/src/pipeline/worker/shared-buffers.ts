const SMALLEST_BYTES = 2 ** 16;

/** Eight sizes to each doubling, so that buffers suit many requests and waste little. */
function roundUp(bytes: number): number {
  const step = Math.max(SMALLEST_BYTES, 2 ** (Math.floor(Math.log2(bytes)) - 3));
  return Math.max(1, Math.ceil(bytes / step)) * step;
}

/** Memory that workers can read and write without a copy. It is reused, because it is slow to be collected. */
export class SharedBuffers {
  readonly #free: ArrayBufferLike[] = [];

  take(bytes: number): Uint8Array {
    const index = this.#free.findIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 2 * roundUp(bytes));
    const [buffer = new SharedArrayBuffer(roundUp(bytes))] = index < 0 ? [] : this.#free.splice(index, 1);
    return new Uint8Array(buffer, 0, bytes);
  }

  give(views: readonly Uint8Array[]): void {
    this.#free.push(...views.map(({ buffer }) => buffer));
    this.#free.sort((a, b) => a.byteLength - b.byteLength);
  }
}
