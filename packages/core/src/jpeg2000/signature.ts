/** The box with which every JP2 file opens. */
export const JP2_SIGNATURE: Buffer = Buffer.from('0000000c6a5020200d0a870a', 'hex');
/** The markers SOC and SIZ. */
const CODESTREAM_SIGNATURE = Buffer.from('ff4fff51', 'hex');

function startsWith(head: Uint8Array, signature: Buffer): boolean {
  return signature.equals(head.subarray(0, signature.length));
}

export function isCodestream(head: Uint8Array): boolean {
  return startsWith(head, CODESTREAM_SIGNATURE);
}

/** In JP2's boxes, or as a bare codestream. */
export function isJpeg2000(head: Uint8Array): boolean {
  return startsWith(head, JP2_SIGNATURE) || isCodestream(head);
}
