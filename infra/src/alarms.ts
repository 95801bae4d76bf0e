import { type HandlerName, METRIC_NAMESPACE, METRICS } from '@verdigrid/functions/contract';
import { Duration, Stack } from 'aws-cdk-lib';
import {
  type Alarm,
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { Monitor } from './monitor.ts';

const HOUR = Duration.hours(1);
/** Longer than all of a message's attempts together. */
const LONGEST_WAIT = Duration.hours(6);

export interface AlarmsProps {
  serviceName: string;
  queue: IQueue;
  deadLetters: IQueue;
  stateMachine: IStateMachine;
  functions: Record<Exclude<HandlerName, 'monitor'>, IFunction>;
  monitor: Monitor | undefined;
  alarmEmail: string | undefined;
}

export class Alarms extends Construct {
  readonly alarmTopic: Topic;

  constructor(scope: Construct, id: string, props: AlarmsProps) {
    super(scope, id);
    const { queue, deadLetters, stateMachine, functions, monitor, serviceName } = props;
    this.alarmTopic = this.#createTopic(props.alarmEmail);
    const counted = (metricName: string): Metric =>
      new Metric({
        namespace: METRIC_NAMESPACE,
        metricName,
        dimensionsMap: { service: serviceName },
        statistic: 'Sum',
        period: HOUR,
      });
    const dead = deadLetters.metricApproximateNumberOfMessagesVisible();

    const alarms = [
      this.#alarm(
        'DeadLetters',
        dead,
        1,
        'Scenes kept failing. See why with "verdigrid status", then "verdigrid retry".',
      ),
      this.#alarm(
        'InvalidScenes',
        counted(METRICS.failed),
        1,
        'Input was refused as invalid. See why with "verdigrid status".',
      ),
      this.#alarm(
        'Backlog',
        queue.metricApproximateAgeOfOldestMessage(),
        LONGEST_WAIT.toSeconds(),
        'Scenes wait for hours. Raise service.concurrency.',
      ),
      this.#alarm(
        'SweepFailing',
        functions.sweep.metricErrors({ period: HOUR }),
        1,
        'The sweep failed, so unannounced scenes may be missed. See its logs.',
      ),
    ];
    if (monitor) {
      const failures = new MathExpression({
        expression: 'FILL(dead, 0) + FILL(errors, 0)',
        usingMetrics: {
          dead: monitor.deadLetters.metricApproximateNumberOfMessagesVisible(),
          errors: monitor.function.metricErrors(),
        },
      });
      alarms.push(
        this.#alarm(
          'MonitorFailing',
          failures,
          1,
          "A composite, an index or an alert is missing. See the monitor's logs.",
        ),
      );
    }

    const graph = (title: string, left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const perFunction = (metric: (lambda: IFunction, label: string) => IMetric): IMetric[] =>
      Object.entries({ ...functions, ...(monitor && { monitor: monitor.function }) }).map(([label, lambda]) =>
        metric(lambda, label),
      );
    new Dashboard(this, 'Dashboard', {
      defaultInterval: Duration.days(7),
      widgets: [
        [new AlarmStatusWidget({ alarms, width: 24 })],
        [
          graph('Scenes an hour', Object.values(METRICS).map(counted)),
          graph('Queues', [
            queue.metricApproximateNumberOfMessagesVisible({ label: 'Waiting' }),
            dead.with({ label: 'Dead letters' }),
          ]),
          graph(
            'Time for a scene',
            ['p50', 'p95'].map((statistic) => stateMachine.metricTime({ statistic, label: statistic })),
          ),
        ],
        [
          graph(
            'Duration, p95',
            perFunction((lambda, label) => lambda.metricDuration({ statistic: 'p95', label })),
          ),
          graph(
            'Errors',
            perFunction((lambda, label) => lambda.metricErrors({ label })),
          ),
          graph(
            'Throttles',
            perFunction((lambda, label) => lambda.metricThrottles({ label })),
          ),
        ],
      ],
    });
  }

  #createTopic(email: string | undefined): Topic {
    const topic = new Topic(this, 'Alarms', { enforceSSL: true });
    // A policy of our own replaces the default one, which was what let CloudWatch publish.
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    if (email) topic.addSubscription(new EmailSubscription(email));
    return topic;
  }

  #alarm(id: string, metric: Metric | MathExpression, threshold: number, alarmDescription: string): Alarm {
    const alarm = metric.createAlarm(this, id, {
      threshold,
      evaluationPeriods: 1,
      alarmDescription,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.alarmTopic));
    return alarm;
  }
}
