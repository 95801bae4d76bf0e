// The names on which the infrastructure and the handlers agree.

export const HANDLERS = ['ingest', 'plan', 'strip', 'assemble', 'publish', 'sweep', 'http', 'monitor'] as const;
export type HandlerName = (typeof HANDLERS)[number];

export type Variable =
  | 'VERDIGRID_ALERT_TOPIC_ARN'
  | 'VERDIGRID_BUCKET'
  | 'VERDIGRID_CONFIG'
  | 'VERDIGRID_MONITOR_QUEUE_URL'
  | 'VERDIGRID_PASSWORD'
  | 'VERDIGRID_QUEUE_URL'
  | 'VERDIGRID_SITE_URL'
  | 'VERDIGRID_STATE_MACHINE_ARN'
  | 'VERDIGRID_TOPIC_ARN';

/** Of a private service. */
export const USER_NAME = 'verdigrid';
/** CloudFront sets both on its requests to the HTTP app. */
export const PASSWORD_HEADER = 'x-verdigrid-password';
export const VIEWER_ORIGIN_HEADER = 'x-verdigrid-origin';

/** Deliveries of one message before it goes to the dead-letter queue. */
export const MAX_ATTEMPTS = 5;

export const METRIC_NAMESPACE = 'verdigrid';
export const METRICS = {
  done: 'ScenesPublished',
  unchanged: 'ScenesUnchanged',
  skipped: 'ScenesDropped',
  failed: 'ScenesInvalid',
  retried: 'FailedAttempts',
  swept: 'ScenesSwept',
} as const;
