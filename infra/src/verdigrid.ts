import { unique } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import type { HandlerName } from '@verdigrid/functions/contract';
import type { Config } from '@verdigrid/operations/config/config';
import { loadConfig } from '@verdigrid/operations/config/load';
import { loadZoneSets } from '@verdigrid/operations/monitor/rules';
import { MB_PER_VCPU, WAITING_MB, WORKING_MB } from '@verdigrid/service/sizing';
import { Annotations, Duration, Names, Token } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { Alarms } from './alarms.ts';
import { CatalogBucket } from './catalog-bucket.ts';
import { configLayer } from './config-layer.ts';
import { HandlerFunction, type HandlerFunctionProps } from './handler-function.ts';
import { Monitor } from './monitor.ts';
import { SceneWorkflow, WORKFLOW_TIMEOUT } from './scene-workflow.ts';
import { subscribeToSources } from './subscriptions.ts';
import { Website } from './website.ts';
import { feed, workQueue } from './work-queue.ts';

/** All that the service is told. Its sizes and sources are in the config too. */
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

/** The whole service: from the providers' topics to a STAC catalog in a bucket. Nothing in it runs while idle. */
export class Verdigrid extends Construct {
  /** Has `catalog.json` at its root. Items put under `inbox/` are processed. */
  readonly bucket: IBucket;
  /** Takes a STAC item, or its URL. */
  readonly queue: IQueue;
  /** Announces each published item. */
  readonly topic: ITopic;
  /** Gets the alarms about the service's own health. */
  readonly alarmTopic: ITopic;
  /** Gets the alerts of the config's `monitor`, if it has one. */
  readonly alertTopic: ITopic | undefined;
  /** Of the dashboard. The STAC API is at `/stac`. */
  readonly url: string;
  /** For the user `verdigrid`, unless the config makes the service public. */
  readonly password: ISecret | undefined;

  /** Reads the config and the files that it names, and throws if one has a fault. */
  constructor(scope: Construct, id: string, props: VerdigridProps) {
    super(scope, id);
    if (Token.isUnresolved(JSON.stringify(props.config))) {
      throw new UsageError(
        'config: it holds a value that is known only at deployment. Give names and ARNs as plain text.',
      );
    }
    const notify = (text: string): void => Annotations.of(this).addInfo(text);
    const loaded = loadConfig(props.config, notify);
    const { sources, service } = loaded.config;
    const { area } = loaded.settings;
    if (!area)
      throw new UsageError(`${loaded.name}: area: missing. Without one, the service would process the whole world.`);

    const { classMap } = loaded.settings;
    if (classMap && !sources.some(({ buckets }) => buckets.some((bucket) => classMap.startsWith(`s3://${bucket}/`))))
      throw new UsageError(
        `${loaded.name}: landcover.map: the service cannot read it. Put the GeoTIFF in a bucket that "sources" lists.`,
      );

    const { queue, deadLetters } = workQueue(this, 'Scenes', 'DeadLetters', INGEST_TIMEOUT);
    this.queue = queue;
    this.bucket = new CatalogBucket(this, 'Catalog', this.queue);
    this.topic = new Topic(this, 'Published', { enforceSSL: true });
    subscribeToSources(this, this.queue, sources, area);

    const serviceName = Names.uniqueId(this);
    const config = configLayer(this, 'Config', loaded);
    const sourceBuckets = unique(sources.flatMap(({ buckets }) => buckets));
    const shared = { serviceName, bucket: this.bucket, sourceBuckets, memoryMb: WORKING_MB, timeout: STEP_TIMEOUT };
    const create = (name: HandlerName, own: Partial<HandlerFunctionProps>): IFunction =>
      new HandlerFunction(this, name, { ...shared, ...own }).function;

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

    const monitor =
      loaded.config.monitor &&
      new Monitor(this, 'Monitor', {
        topic: this.topic,
        siteUrl: website.url,
        concurrency: service.concurrency,
        email: loaded.config.monitor.email,
        createFunction: (own) => create('monitor', { config, ...own }),
      });
    this.alertTopic = monitor?.alertTopic;
    // Read now, so that a fault in a zones file stops the deployment.
    const hasZones = loaded.config.monitor && loadZoneSets(loaded.config.monitor, notify).length > 0;
    const followers = hasZones ? monitor?.queue : undefined;

    const steps = {
      plan: create('plan', { config }),
      strip: create('strip', { memoryMb: service.memoryMb }),
      assemble: create('assemble', {}),
      publish: create('publish', {
        memoryMb: WAITING_MB,
        environment: {
          VERDIGRID_TOPIC_ARN: this.topic.topicArn,
          ...(followers && { VERDIGRID_MONITOR_QUEUE_URL: followers.queueUrl }),
        },
      }),
    };
    this.topic.grantPublish(steps.publish);
    followers?.grant(steps.publish, 'sqs:SendMessage');
    const { stateMachine } = new SceneWorkflow(this, 'Workflow', steps);

    const queueUrl = { VERDIGRID_QUEUE_URL: this.queue.queueUrl };
    const environment = { ...queueUrl, VERDIGRID_STATE_MACHINE_ARN: stateMachine.stateMachineArn };
    const ingest = create('ingest', { config, environment, memoryMb: WAITING_MB, timeout: INGEST_TIMEOUT });
    stateMachine.grantStartSyncExecution(ingest);
    feed(queue, ingest, service.concurrency);

    const sweep = create('sweep', { config, environment: queueUrl, timeout: Duration.minutes(15) });
    for (const sender of [ingest, sweep]) this.queue.grant(sender, 'sqs:SendMessage');
    new Rule(this, 'SweepSchedule', { schedule: Schedule.rate(SWEEP_INTERVAL), targets: [new LambdaFunction(sweep)] });

    const functions = { ingest, ...steps, sweep, http: website.function };
    const watched = {
      serviceName,
      queue: this.queue,
      deadLetters,
      stateMachine,
      functions,
      monitor,
      alarmEmail: service.alarmEmail,
    };
    this.alarmTopic = new Alarms(this, 'Alarms', watched).alarmTopic;
  }
}
