import { isLocal } from '#core/storage/href.ts';
import type { ServiceQueues } from '#stac/service/find-service.ts';

/** The queues of the service that owns a catalog, if one does. The AWS SDK is loaded only for a bucket. */
export async function serviceOf(catalog: string): Promise<ServiceQueues | undefined> {
  return isLocal(catalog) ? undefined : (await import('#stac/service/find-service.ts')).findService(catalog);
}
