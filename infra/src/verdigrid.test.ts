import { App, Aws, Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { expect, test } from 'vitest';
import { newFolder } from '../../test/support/folders.ts';
import { addServiceStack } from './stack.ts';
import { Verdigrid } from './verdigrid.ts';

const newApp = () => new App({ outdir: newFolder() });
const stack = addServiceStack(newApp(), 'examples/ukraine/verdigrid.json');
const template = Template.fromStack(stack);
const propertiesOf = (type, from = template) =>
  Object.values(from.findResources(type)).map(({ Properties }) => Properties);

test('cdk-nag finds nothing in the service, though it would in a plain bucket', () => {
  const violations = (scope) => new AwsSolutionsChecks().validateScope(scope).violations;
  expect(violations(stack)).toEqual([]);
  expect(violations(new Bucket(new Stack(newApp(), 'other'), 'plain'))).not.toEqual([]);
});

test('nothing in it runs while idle', () => {
  const services = Object.values(template.toJSON().Resources).map(({ Type }) => Type.split('::')[1]);
  expect([...new Set(services)].sort()).toEqual([
    'ApiGatewayV2',
    'CloudFront',
    'CloudWatch',
    'Events',
    'IAM',
    'Lambda',
    'Logs',
    'S3',
    'SNS',
    'SQS',
    'SecretsManager',
    'StepFunctions',
  ]);
  template.allResourcesProperties('AWS::Lambda::Function', {
    Runtime: 'nodejs24.x',
    Architectures: ['arm64'],
    VpcConfig: Match.absent(),
  });
});

test('the bucket is private and encrypted, outlives the stack, and lets scratch and unfinished uploads expire', () => {
  template.hasResource('AWS::S3::Bucket', {
    DeletionPolicy: 'Retain',
    UpdateReplacePolicy: 'Retain',
    Properties: Match.objectLike({
      BucketEncryption: Match.anyValue(),
      PublicAccessBlockConfiguration: {
        BlockPublicAcls: true,
        BlockPublicPolicy: true,
        IgnorePublicAcls: true,
        RestrictPublicBuckets: true,
      },
      LifecycleConfiguration: {
        Rules: [
          { Prefix: '.verdigrid/scratch/', ExpirationInDays: 1 },
          { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
        ],
      },
    }),
  });
});

test('the bucket, all queues and all topics refuse anything but TLS', () => {
  const policies = ['AWS::S3::BucketPolicy', 'AWS::SQS::QueuePolicy', 'AWS::SNS::TopicPolicy'].flatMap((type) =>
    propertiesOf(type),
  );
  const tlsOnly = expect.objectContaining({ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } });
  expect(policies.map(({ PolicyDocument }) => PolicyDocument.Statement)).toEqual(
    new Array(8).fill(expect.arrayContaining([tlsOnly])),
  );
});

test('CloudFront may read only the published files, and asks for a password unless the config says public', () => {
  const [{ PolicyDocument }] = propertiesOf('AWS::S3::BucketPolicy');
  const granted = PolicyDocument.Statement.filter(({ Effect }) => Effect === 'Allow').flatMap(
    ({ Resource }) => Resource,
  );
  expect(granted.map((arn) => arn['Fn::Join'][1][1]).sort()).toEqual(['/catalog.json', '/collections/*']);

  const open = Template.fromStack(addServiceStack(newApp(), { area: [30, 50, 31, 51], service: { public: true } }));
  const asksForPassword = (from) => JSON.stringify(propertiesOf('AWS::CloudFront::Function', from)).includes('401');
  expect([template, open].map(asksForPassword)).toEqual([true, false]);
  open.resourceCountIs('AWS::SecretsManager::Secret', 0);
});

test('a message stays hidden for six timeouts, concurrency is bounded, and dead letters raise an alarm', () => {
  const { Timeout } = propertiesOf('AWS::Lambda::Function').find(({ Handler }) => Handler === 'ingest.handler');
  expect(Timeout).toBeGreaterThan(300);
  template.hasResourceProperties('AWS::SQS::Queue', {
    VisibilityTimeout: 6 * Timeout,
    RedrivePolicy: { maxReceiveCount: 5 },
  });
  template.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
    BatchSize: 1,
    ScalingConfig: { MaximumConcurrency: 10 },
  });
  template.hasResourceProperties('AWS::CloudWatch::Alarm', {
    Dimensions: [{ Value: { 'Fn::GetAtt': [Match.stringLikeRegexp('DeadLetters'), 'QueueName'] } }],
    AlarmActions: [Match.anyValue()],
  });
  template.hasResourceProperties('AWS::Events::Rule', { ScheduleExpression: 'rate(6 hours)' });
});

test('two sources on one topic share a subscription, filtered on overlap', () => {
  expect(propertiesOf('AWS::SNS::Subscription').map(({ FilterPolicy }) => FilterPolicy)).toEqual([
    {
      collection: ['sentinel-2-c1-l2a', 'landsat-c2-l2'],
      'bbox.ll_lon': [{ numeric: ['<=', expect.closeTo(40.2, 0)] }],
      'bbox.ll_lat': [{ numeric: ['<=', expect.closeTo(52.4, 0)] }],
      'bbox.ur_lon': [{ numeric: ['>=', expect.closeTo(22.1, 0)] }],
      'bbox.ur_lat': [{ numeric: ['>=', expect.closeTo(44.4, 0)] }],
    },
  ]);
});

test('near the antimeridian longitude is not filtered, and a topic without attributes is not filtered at all', () => {
  const config = { area: [177, -19, 179.9, -16], sources: ['earth-search-sentinel-2', 'usgs-landsat'] };
  const policies = propertiesOf('AWS::SNS::Subscription', Template.fromStack(addServiceStack(newApp(), config))).map(
    ({ FilterPolicy }) => FilterPolicy,
  );
  expect(policies.map((policy) => policy && Object.keys(policy))).toEqual([
    ['collection', 'bbox.ll_lat', 'bbox.ur_lat'],
    undefined,
  ]);
});

test.each([
  [{}, 'area: missing'],
  [{ area: [30, 50, 31, 51], sources: ['earth-search-sentinel2'] }, 'Did you mean "earth-search-sentinel-2"?'],
  [{ area: [30, 50, 31, 51], sources: [{ hosts: ['*.example.org'] }] }, 'sources[0].hosts[0]'],
  [{ area: [30, 50, 31, 51], sources: [{ buckets: [`scenes-${Aws.ACCOUNT_ID}`] }] }, 'known only at deployment'],
])('refuses the config %j', (config, message) => {
  expect(() => new Verdigrid(new Stack(newApp(), 'stack'), 'service', { config })).toThrow(message);
});
