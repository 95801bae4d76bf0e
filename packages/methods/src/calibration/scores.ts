// It imports nothing, so that the published types can share it.

/** Errors are predicted minus observed. What cannot be computed, such as R² of equal values, is null. */
export interface Accuracy {
  n: number;
  /** 1 - the errors' sum of squares over the observations'. It is negative where their mean would do better. */
  r2: number | null;
  rmse: number;
  bias: number;
  mae: number;
  /** Pearson's correlation. */
  r: number | null;
  /** The mean of |error| / |observed|, in %. */
  relativeError: number | null;
}
