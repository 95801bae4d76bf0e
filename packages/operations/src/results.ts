/** How one scene ended. `verdigrid run --json` prints one of these on each line. */
export interface SceneResult {
  /** The scene's id, or the input's name if it could not be read. */
  id: string;
  status: 'done' | 'unchanged' | 'skipped' | 'failed';
  /** The path or URL of its item in the catalog. */
  item?: string;
  /** Those that were wanted and are now in the item. */
  products: string[];
  /** Default products that the scene cannot give, and why. */
  skipped: Record<string, string>;
  /** The share of the area's pixels that are valid, in the best product. */
  validShare?: number;
  warnings?: string[];
  /** Why the whole scene was skipped. */
  reason?: string;
  /** Why it failed: the error's name and message. */
  error?: string;
}

export interface Progress {
  id: string;
  /** Strips are computed, then products are written. */
  stage: 'computing' | 'writing';
  done: number;
  total: number;
}
