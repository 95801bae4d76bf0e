import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { AccessDeniedError, errorMessage, NotFoundError, UnavailableError } from '../errors.ts';
import { explainConnection, explainStatus, stallTimeoutMs } from './response.ts';

/** Where the public Sentinel-2 and Landsat buckets are. Other regions are found by redirect. */
const FALLBACK_REGION = 'us-west-2';
const PASSING_FAULTS = ['RequestTimeout', 'RequestTimeTooSkewed', 'ConditionalRequestConflict', 'RequestThrottled'];

export function httpStatus(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

export function explainAwsError(location: string, cause: unknown): Error {
  const { name } = cause as Error;
  if (name === 'CredentialsProviderError') {
    return new AccessDeniedError(`${location} needs AWS credentials. Set AWS_PROFILE, or the access key variables.`, {
      cause,
    });
  }
  if (name === 'NoSuchBucket')
    return new NotFoundError(`The bucket of ${location} does not exist. Check its name.`, { cause });
  if (PASSING_FAULTS.includes(name)) return new UnavailableError(`${location}: ${errorMessage(cause)}`, { cause });
  const status = httpStatus(cause);
  return status && status >= 300 ? explainStatus(location, status, cause) : explainConnection(location, cause);
}

async function createClient(signed: boolean): Promise<S3Client> {
  const config: S3ClientConfig = {
    // Retries are ours, because they must also cover a body that breaks off.
    maxAttempts: 1,
    followRegionRedirects: true,
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: stallTimeoutMs(), socketTimeout: stallTimeoutMs() },
    ...(signed
      ? {}
      : { credentials: { accessKeyId: '', secretAccessKey: '' }, signer: { sign: async (request) => request } }),
  };
  const client = new S3Client(config);
  return client.config.region().then(
    () => client,
    () => new S3Client({ ...config, region: FALLBACK_REGION }),
  );
}

let signedClient: Promise<S3Client> | undefined;
let readingClient: Promise<S3Client> | undefined;

export function s3Client(): Promise<S3Client> {
  signedClient ??= createClient(true);
  return signedClient;
}

/** With no credentials at hand, requests go unsigned, which public buckets accept. */
export function s3ReadingClient(): Promise<S3Client> {
  readingClient ??= s3Client().then((client) =>
    client.config.credentials().then(
      () => client,
      () => createClient(false),
    ),
  );
  return readingClient;
}
