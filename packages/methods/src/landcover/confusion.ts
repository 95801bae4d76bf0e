// It imports nothing, so that the published types can share it.

/** A classification against training polygons that it had not seen. */
export interface Confusion {
  classes: readonly string[];
  /** For each true class, how many pixels were put in each. */
  matrix: number[][];
  pixels: number;
  /** The share of the pixels that were right. */
  accuracy: number;
  /** Cohen's: the accuracy above that of chance, as a share of the most that it could be. */
  kappa: number;
}
