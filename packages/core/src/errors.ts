/** Every error that verdigrid raises on purpose. Its message names the file, the field and the remedy. */
export class VerdigridError extends Error {
  override name = 'VerdigridError';
}

/** The call itself is wrong: an option, the config or the area. No scene was tried. */
export class UsageError extends VerdigridError {
  override name = 'UsageError';
}

/** The input cannot work as it is, so trying again is pointless. */
export class InvalidInputError extends VerdigridError {
  override name = 'InvalidInputError';
}

export class LimitError extends InvalidInputError {
  override name = 'LimitError';
}

export class CorruptRasterError extends InvalidInputError {
  override name = 'CorruptRasterError';
}

export class NotFoundError extends VerdigridError {
  override name = 'NotFoundError';
}

export class AccessDeniedError extends VerdigridError {
  override name = 'AccessDeniedError';
}

/** A passing fault of the network or a server. */
export class UnavailableError extends VerdigridError {
  override name = 'UnavailableError';
  /** How long the server asked us to wait, if it did. */
  retryAfterMs?: number;
}

/** There is no room for the work now, or no time for the rest of it. Nothing has failed, so it counts as no attempt. */
export class BusyError extends VerdigridError {
  override name = 'BusyError';
}

/** A file was replaced between two reads, so its parts would not belong together. */
export class SourceChangedError extends VerdigridError {
  override name = 'SourceChangedError';

  constructor(location: string) {
    super(`${location} was replaced while it was being read. Run the scene again.`);
  }
}

export class DiskFullError extends VerdigridError {
  override name = 'DiskFullError';
}

/** Whether a file is missing, closed to us or unusable, as against a passing fault. */
export function isUnreadable(error: unknown): boolean {
  return [NotFoundError, AccessDeniedError, InvalidInputError].some((type) => error instanceof type);
}

export function errorMessage(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A refused connection to a host with several addresses has a code but no message.
  return error.message || ((error as { code?: string }).code ?? error.name);
}

export function describeError(error: unknown): string {
  return `${error instanceof Error ? error.name : 'Error'}: ${errorMessage(error)}`;
}

const INVALID_INPUT_ERRORS = new Map(
  [InvalidInputError, LimitError, CorruptRasterError].map((type) => [new type().name, type]),
);
export const INVALID_INPUT_NAMES: readonly string[] = [...INVALID_INPUT_ERRORS.keys()];

/** An error that has crossed from another thread or Lambda, where only its name and message survive. */
export function reviveError(name: string, message: string): Error {
  return Object.assign(new (INVALID_INPUT_ERRORS.get(name) ?? Error)(message), { name });
}

/** For use with `catch`: a missing file becomes `undefined`. */
export function ignoreNotFound(error: unknown): undefined {
  if (error instanceof NotFoundError) return undefined;
  throw error;
}

/** The same call may well work later. */
const PASSING_FAULTS = [UnavailableError, DiskFullError, BusyError, SourceChangedError];

/** Faults in what the caller passed are faults of the call, whichever reader found them. */
export async function asUsage<T>(read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof VerdigridError) || PASSING_FAULTS.some((type) => error instanceof type)) throw error;
    throw new UsageError(error.message, { cause: error });
  }
}
