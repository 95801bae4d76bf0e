// It imports nothing, because the published types are made from it.

/** A catalog that is being served. */
export interface Serving {
  /** Of the dashboard, ending in `/`. The STAC API is at `stac` below it. */
  url: string;
  /** Stops the server. Until then it keeps the process alive. */
  close(): Promise<void>;
}

export const USUAL_PORT = 8080;
