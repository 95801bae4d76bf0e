// The package has no types. These are the parts that we use.
declare module '@cornerstonejs/codec-openjpeg/decodewasmjs' {
  interface Decoder {
    /** A view of the decoder's memory, to be filled. */
    getEncodedBuffer(length: number): Uint8Array;
    decode(): void;
    /** A copy. */
    getDecodedBuffer(): Uint8ClampedArray;
    delete(): void;
  }

  export interface OpenJpeg {
    J2KDecoder: new () => Decoder;
    HEAPU8: Uint8Array;
  }

  export default function start(settings: object): Promise<OpenJpeg>;
}
