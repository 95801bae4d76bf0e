import { Duration, Names, Token } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { type IQueue, Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { unique } from '#core/arrays.ts';
import type { Config } from '#core/config/config.ts';
import { loadConfig } from '#core/config/load.ts';
import { UsageError } from '#core/errors.ts';
import { type HandlerName, MAX_ATTEMPTS } from '#functions/contract.ts';
import { MB_PER_VCPU, WAITING_MB, WORKING_MB } from '#stac/service/sizing.ts';
import { CatalogBucket } from './catalog-bucket.ts';
import { configLayer } from './config-layer.ts';
import { HandlerFunction, type HandlerFunctionProps } from './handler-function.ts';
import { Monitoring } from './monitoring.ts';
import { SceneWorkflow, WORKFLOW_TIMEOUT } from './scene-workflow.ts';
import { subscribeToSources } from './subscriptions.ts';
import { Website } from './website.ts';

export interface VerdigridProps {
  /** A config file's path, or its content. It must give an `area`. */
  readonly config: string | Config;
}

/** The ingest function waits for the whole run, and then records how it ended. */
const INGEST_TIMEOUT = WORKFLOW_TIMEOUT.plus(Duration.seconds(30));
/** Short enough for a hung step to be tried again within the run. */
const STEP_TIMEOUT = Duration.seconds(90);
/** An HTTP API waits 30. */
const HTTP_TIMEOUT = Duration.seconds(29);
const SWEEP_INTERVAL = Duration.hours(6);
const QUEUE_SETTINGS = {
  encryption: QueueEncryption.SQS_MANAGED,
  enforceSSL: true,
  retentionPeriod: Duration.days(14),
};

/** The whole service: from the providers' topics to a STAC catalog in a bucket. Nothing in it runs while idle. */
export class Verdigrid extends Construct {
  /** Has `catalog.json` at its root. Items put under `inbox/` are processed. */
  readonly bucket: IBucket;
  /** Takes a STAC item, or its URL. */
  readonly queue: IQueue;
  /** Announces each published item. */
  readonly topic: ITopic;
  readonly alarmTopic: ITopic;
  /** Of the dashboard. The STAC API is at `/stac`. */
  readonly url: string;
  /** For the user `verdigrid`, unless the config makes the service public. */
  readonly password: ISecret | undefined;

  constructor(scope: Construct, id: string, props: VerdigridProps) {
    super(scope, id);
    if (Token.isUnresolved(JSON.stringify(props.config))) {
      throw new UsageError(
        'config: it holds a value that is known only at deployment. Give names and ARNs as plain text.',
      );
    }
    const loaded = loadConfig(props.config);
    const { sources, service } = loaded.config;
    const { area } = loaded.settings;
    if (!area)
      throw new UsageError(`${loaded.name}: area: missing. Without one, the service would process the whole world.`);

    const deadLetters = new Queue(this, 'DeadLetters', QUEUE_SETTINGS);
    this.queue = new Queue(this, 'Scenes', {
      ...QUEUE_SETTINGS,
      visibilityTimeout: Duration.seconds(6 * INGEST_TIMEOUT.toSeconds()),
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: MAX_ATTEMPTS },
    });
    this.bucket = new CatalogBucket(this, 'Catalog', this.queue);
    this.topic = new Topic(this, 'Published', { enforceSSL: true });
    subscribeToSources(this, this.queue, sources, area);

    const serviceName = Names.uniqueId(this);
    const config = configLayer(this, 'Config', loaded);
    const sourceBuckets = unique(sources.flatMap(({ buckets }) => buckets));
    const shared = { serviceName, bucket: this.bucket, sourceBuckets, memoryMb: WORKING_MB, timeout: STEP_TIMEOUT };
    const create = (name: HandlerName, own: Partial<HandlerFunctionProps>): IFunction =>
      new HandlerFunction(this, name, { ...shared, ...own }).function;

    const steps = {
      plan: create('plan', { config }),
      strip: create('strip', { memoryMb: service.memoryMb }),
      assemble: create('assemble', {}),
      publish: create('publish', { memoryMb: WAITING_MB, environment: { VERDIGRID_TOPIC_ARN: this.topic.topicArn } }),
    };
    this.topic.grantPublish(steps.publish);
    const { stateMachine } = new SceneWorkflow(this, 'Workflow', steps);

    const queueUrl = { VERDIGRID_QUEUE_URL: this.queue.queueUrl };
    const environment = { ...queueUrl, VERDIGRID_STATE_MACHINE_ARN: stateMachine.stateMachineArn };
    const ingest = create('ingest', { config, environment, memoryMb: WAITING_MB, timeout: INGEST_TIMEOUT });
    stateMachine.grantStartSyncExecution(ingest);
    // One message at a time, each awaited: this concurrency is the service's back-pressure.
    ingest.addEventSource(
      new SqsEventSource(this.queue, {
        batchSize: 1,
        maxConcurrency: service.concurrency,
        reportBatchItemFailures: true,
      }),
    );

    const sweep = create('sweep', { config, environment: queueUrl, timeout: Duration.minutes(15) });
    for (const sender of [ingest, sweep]) this.queue.grant(sender, 'sqs:SendMessage');
    new Rule(this, 'SweepSchedule', { schedule: Schedule.rate(SWEEP_INTERVAL), targets: [new LambdaFunction(sweep)] });

    const website = new Website(this, 'Website', {
      bucket: this.bucket,
      isPublic: service.public,
      createFunction: (password) =>
        create('http', {
          config,
          memoryMb: MB_PER_VCPU,
          timeout: HTTP_TIMEOUT,
          environment: password ? { VERDIGRID_PASSWORD: password } : {},
        }),
    });
    this.url = website.url;
    this.password = website.password;

    const functions = { ingest, ...steps, sweep, http: website.function };
    const watched = {
      serviceName,
      queue: this.queue,
      deadLetters,
      stateMachine,
      functions,
      alarmEmail: service.alarmEmail,
    };
    this.alarmTopic = new Monitoring(this, 'Monitoring', watched).alarmTopic;
  }
}
