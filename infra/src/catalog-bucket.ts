import { INBOX, SCRATCH } from '@verdigrid/stac/catalog/layout';
import { Duration, RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket } from 'aws-cdk-lib/aws-s3';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';

/** The service's only state. It outlives the stack. */
export class CatalogBucket extends Bucket {
  constructor(scope: Construct, id: string, inboxQueue: IQueue) {
    super(scope, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN,
      lifecycleRules: [
        { id: 'scratch', prefix: SCRATCH, expiration: Duration.days(1) },
        { id: 'unfinished-uploads', abortIncompleteMultipartUploadAfter: Duration.days(1) },
      ],
    });
    Validations.of(this).acknowledge({
      id: 'AwsSolutions-S1',
      reason: 'The bucket holds maps made from public scenes. Access logs would mostly record our own scratch traffic.',
    });
    this.#announceInbox(inboxQueue);
  }

  /** Set on the bucket itself: the usual helper adds a Lambda that may change any bucket's notifications. */
  #announceInbox(queue: IQueue): void {
    // By account, since naming the bucket would make it and the queue's policy each wait for the other.
    const { policyDependable } = queue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('s3.amazonaws.com')],
        actions: ['sqs:SendMessage'],
        resources: [queue.queueArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    const resource = this.node.defaultChild as CfnBucket;
    const filter = { s3Key: { rules: [{ name: 'prefix', value: INBOX }] } };
    resource.notificationConfiguration = {
      queueConfigurations: [{ event: 's3:ObjectCreated:*', queue: queue.queueArn, filter }],
    };
    if (policyDependable) resource.node.addDependency(policyDependable);
  }
}
