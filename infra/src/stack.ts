import { loadConfig } from '@verdigrid/operations/config/load';
import { type App, CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Verdigrid, type VerdigridProps } from './verdigrid.ts';

/** The service alone in a stack, named and placed by its config, and checked by cdk-nag. */
export function addServiceStack(app: App, config: VerdigridProps['config']): Stack {
  const { stackName, region } = loadConfig(config).config.service;
  const stack = new Stack(app, stackName, {
    env: { region },
    description: 'verdigrid: vegetation products from satellite scenes',
  });
  const { bucket, queue, topic, alertTopic, url, password } = new Verdigrid(stack, 'Service', { config });
  const outputs = {
    Catalog: `s3://${bucket.bucketName}`,
    QueueUrl: queue.queueUrl,
    TopicArn: topic.topicArn,
    Url: url,
    ...(alertTopic && { AlertTopicArn: alertTopic.topicArn }),
    ...(password && { PasswordSecret: password.secretArn }),
  };
  for (const [name, value] of Object.entries(outputs)) new CfnOutput(stack, name, { value });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return stack;
}
