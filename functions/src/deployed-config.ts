import { Sources } from '@verdigrid/core/storage/sources';
import { closedPolicy, type LoadedConfig, loadConfig } from '@verdigrid/operations/config/load';
import { INBOX } from '@verdigrid/stac/catalog/layout';
import { bucket, once, variable } from './runtime.ts';

/** The config from the Lambda layer, and a reader that keeps to its sources. */
export const deployed = once((): LoadedConfig & { reader: Sources } => {
  const loaded = loadConfig(variable('VERDIGRID_CONFIG'));
  return { ...loaded, reader: new Sources(closedPolicy(loaded.config, bucket().locate(INBOX))) };
});
