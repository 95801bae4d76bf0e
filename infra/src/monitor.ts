import { MB_PER_VCPU } from '@verdigrid/service/sizing';
import { Duration, Size } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { HandlerFunctionProps } from './handler-function.ts';
import { feed, workQueue } from './work-queue.ts';

/** Three times what an Express run may last. What is made before a timeout is kept, so the retry goes on from there. */
const TIMEOUT = Duration.minutes(15);
const REVIEW_INTERVAL = Duration.hours(6);

export interface MonitorProps {
  /** On which its items are announced. */
  topic: ITopic;
  /** Where its alerts' links lead. */
  siteUrl: string;
  concurrency: number;
  email: string | undefined;
  createFunction(own: Partial<HandlerFunctionProps>): IFunction;
}

/** Composites, indices, zone statistics and alerts. One function makes a whole grid tile, since the tiles are many. */
export class Monitor extends Construct {
  readonly queue: IQueue;
  readonly deadLetters: IQueue;
  readonly alertTopic: ITopic;
  readonly function: IFunction;

  constructor(scope: Construct, id: string, { topic, siteUrl, concurrency, email, createFunction }: MonitorProps) {
    super(scope, id);
    const { queue, deadLetters } = workQueue(this, 'Tasks', 'DeadLetters', TIMEOUT);
    this.queue = queue;
    this.deadLetters = deadLetters;
    this.alertTopic = new Topic(this, 'Alerts', { enforceSSL: true });
    if (email) this.alertTopic.addSubscription(new EmailSubscription(email));

    this.function = createFunction({
      memoryMb: 2 * MB_PER_VCPU,
      timeout: TIMEOUT,
      disk: Size.gibibytes(4),
      environment: {
        VERDIGRID_MONITOR_QUEUE_URL: queue.queueUrl,
        VERDIGRID_SITE_URL: siteUrl,
        VERDIGRID_TOPIC_ARN: topic.topicArn,
        VERDIGRID_ALERT_TOPIC_ARN: this.alertTopic.topicArn,
      },
    });
    for (const published of [topic, this.alertTopic]) published.grantPublish(this.function);
    queue.grant(this.function, 'sqs:SendMessage');
    feed(queue, this.function, concurrency);
    new Rule(this, 'Review', {
      schedule: Schedule.rate(REVIEW_INTERVAL),
      targets: [new LambdaFunction(this.function)],
    });
  }
}
