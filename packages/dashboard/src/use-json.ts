import { useEffect, useState } from 'preact/hooks';

/** Loading, while it has neither data nor an error. */
export interface Loaded<Data> {
  data?: Data | undefined;
  error?: string | undefined;
  /** The error, if it is the server's reason for turning the request down. */
  refusal?: string | undefined;
  retry(): void;
}

async function getJson<Data>(path: string, signal: AbortSignal): Promise<Data> {
  // Against the origin, because fetch refuses an address that has a password in it.
  const response = await fetch(location.origin + path, { signal }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  if (response.ok) return response.json();
  const fault = await response.json().catch(() => ({}));
  throw new Error(fault.description ?? `The server answered ${response.status}.`, { cause: response.status });
}

export function useJson<Data>(path: string | undefined): Loaded<Data> {
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<{ request: string } & Omit<Loaded<Data>, 'retry'>>();
  const request = `${attempt} ${path}`;
  useEffect(() => {
    if (!path) return undefined;
    const abort = new AbortController();
    getJson<Data>(path, abort.signal).then(
      (data) => setOutcome({ request, data }),
      ({ message, cause }: Error) =>
        abort.signal.aborted || setOutcome({ request, error: message, refusal: cause === 400 ? message : undefined }),
    );
    return () => abort.abort();
  }, [path, request]);
  return { ...(outcome?.request === request && outcome), retry: () => setAttempt(attempt + 1) };
}
