import { isLocal } from '@verdigrid/core/storage/href';
import type { ServiceQueues } from './find-service.ts';

/** The queues of the service that owns a catalog, if one does. The AWS SDK is loaded only for a bucket. */
export async function findOwningService(catalog: string): Promise<ServiceQueues | undefined> {
  return isLocal(catalog) ? undefined : (await import('./find-service.ts')).findService(catalog);
}
