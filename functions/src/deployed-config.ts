import { closedPolicy, type LoadedConfig, loadConfig } from '#core/config/load.ts';
import { Sources } from '#core/storage/sources.ts';
import { INBOX } from '#stac/catalog/layout.ts';
import { bucket, once, variable } from './runtime.ts';

/** The config from the Lambda layer, and a reader that keeps to its sources. */
export const deployed = once((): LoadedConfig & { reader: Sources } => {
  const loaded = loadConfig(variable('VERDIGRID_CONFIG'));
  return { ...loaded, reader: new Sources(closedPolicy(loaded.config, bucket().locate(INBOX))) };
});
