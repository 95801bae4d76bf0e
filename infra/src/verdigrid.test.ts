import { NEW_ACCOUNT } from '@verdigrid/service/sizing';
import { App, Aws, Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, test } from 'vitest';
import { newFolder } from '../../test/support/folders.ts';
import { deploymentFaults } from '../local/account.ts';
import { Template as LocalTemplate } from '../local/template.ts';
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

test('the bucket is private and encrypted, outlives the stack, lets scratch expire, and tiers the rasters', () => {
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
          { Prefix: '.verdigrid/attempts/', ExpirationInDays: 15 },
          {
            Prefix: 'collections/',
            ObjectSizeGreaterThan: 131_072,
            ExpirationInDays: Match.absent(),
            Transitions: [{ StorageClass: 'INTELLIGENT_TIERING', TransitionInDays: 0 }],
          },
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
    new Array(11).fill(expect.arrayContaining([tlsOnly])),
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

test("the functions that open a scene's files may read the sources' buckets, and no others", () => {
  const readers = Object.entries(template.findResources('AWS::IAM::Policy'))
    .filter(([, policy]) => JSON.stringify(policy).includes(':s3:::'))
    .map(([id]) => /ingest|plan|strip|sweep/.exec(id)?.[0] ?? id);
  expect(readers.sort()).toEqual(['ingest', 'plan', 'strip', 'sweep']);
});

test('a message stays hidden for six timeouts, concurrency is bounded, and dead letters raise an alarm', () => {
  const { Timeout } = propertiesOf('AWS::Lambda::Function').find(({ Handler }) => Handler === 'ingest.handler');
  expect(Timeout).toBeGreaterThan(300);
  template.hasResourceProperties('AWS::SQS::Queue', {
    VisibilityTimeout: 6 * Timeout,
    RedrivePolicy: { maxReceiveCount: 1000 },
  });
  template.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
    BatchSize: 1,
    ScalingConfig: { MaximumConcurrency: 2 },
  });
  template.hasResourceProperties('AWS::CloudWatch::Alarm', {
    Metrics: Match.arrayWith(
      ['ServiceDeadLetters', 'BackfillDeadLetters'].map((queue) =>
        Match.objectLike({
          MetricStat: {
            Metric: { Dimensions: [{ Value: { 'Fn::GetAtt': [Match.stringLikeRegexp(queue), 'QueueName'] } }] },
          },
        }),
      ),
    ),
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

test("the example fits a new account's quotas, and each of them is one that a stack could break", () => {
  const example = new LocalTemplate('examples/ukraine/verdigrid.json', newFolder(), '', '');
  expect(deploymentFaults(example, NEW_ACCOUNT)).toEqual([]);
  const broken = {
    MemorySize: 3009,
    ReservedConcurrentExecutions: 1,
    RedrivePolicy: { maxReceiveCount: 1001 },
    LogGroupName: undefined,
  };
  const resources = (type) =>
    example
      .resources(type)
      .slice(0, type.includes('Logs') ? undefined : 1)
      .map((resource) => ({ ...resource, ...broken }));
  expect(deploymentFaults({ resources }, NEW_ACCOUNT)).toEqual(
    ['more memory', 'reserves concurrency', '1000 receives', '/aws/vendedlogs/'].map((fault) =>
      expect.stringContaining(fault),
    ),
  );
});

test('silence and server errors raise alarms, on a topic that is among the outputs', () => {
  const AlarmActions = [template.findOutputs('AlarmTopicArn').AlarmTopicArn.Value];
  template.hasResourceProperties('AWS::CloudWatch::Alarm', {
    MetricName: 'DaysSinceNewestScene',
    Threshold: 10,
    AlarmActions,
  });
  template.hasResourceProperties('AWS::CloudWatch::Alarm', {
    Namespace: 'AWS/ApiGateway',
    MetricName: '5xx',
    AlarmActions,
  });
});

describe('with its options', () => {
  const certificate = 'arn:aws:acm:us-east-1:123456789012:certificate/0a1b';
  const service = {
    website: { domain: 'maps.example.org', certificate },
    passwordVersion: 2,
    monthlyBudget: 40,
    bucket: 'left-behind',
  };
  const own = addServiceStack(newApp(), { area: [30, 50, 31, 51], service });
  const chosen = Template.fromStack(own);

  test('cdk-nag still finds nothing', () => {
    expect(new AwsSolutionsChecks().validateScope(own).violations).toEqual([]);
  });

  test('the website is on its own domain', () => {
    expect(propertiesOf('AWS::CloudFront::Distribution', chosen)).toMatchObject([
      { DistributionConfig: { Aliases: ['maps.example.org'], ViewerCertificate: { AcmCertificateArn: certificate } } },
    ]);
    expect(chosen.toJSON().Outputs).toMatchObject({
      Url: { Value: 'https://maps.example.org' },
      DnsTarget: { Value: { 'Fn::GetAtt': [expect.any(String), 'DomainName'] } },
    });
  });

  test('a new password is a new secret, which all that checks it now names', () => {
    const [[before], [after]] = [template, chosen].map((from) =>
      Object.keys(from.findResources('AWS::SecretsManager::Secret')),
    );
    expect(after).not.toBe(before);
    const http = propertiesOf('AWS::Lambda::Function', chosen).filter(({ Handler }) => Handler === 'http.handler');
    for (const user of [
      http,
      propertiesOf('AWS::CloudFront::Function', chosen),
      propertiesOf('AWS::CloudFront::Distribution', chosen),
    ])
      expect(JSON.stringify(user)).toContain(after);
  });

  test('a budget may publish to the alarms', () => {
    expect(propertiesOf('AWS::Budgets::Budget', chosen)).toMatchObject([
      { Budget: { BudgetLimit: { Amount: 40, Unit: 'USD' }, TimeUnit: 'MONTHLY' } },
    ]);
    expect(JSON.stringify(propertiesOf('AWS::SNS::TopicPolicy', chosen))).toContain('budgets.amazonaws.com');
  });

  test("a bucket that was left behind gets a new one's policy and rules, and is never deleted", () => {
    chosen.resourceCountIs('AWS::S3::Bucket', 0);
    const [ids, policies] = [Object.keys, Object.values].map((part) =>
      [template, chosen].map((from) => part(from.findResources('AWS::S3::BucketPolicy'))),
    );
    expect(ids[1]).toEqual(ids[0]);
    const [usual, attached] = policies.map(([{ Properties }]) =>
      Properties.PolicyDocument.Statement.map(({ Effect, Action }) => [Effect, Action]),
    );
    expect(attached).toEqual(usual);
    const calls = propertiesOf('Custom::AWS', chosen);
    expect(calls.map(({ Delete }) => Delete)).toEqual([undefined, undefined]);
    expect(JSON.parse(calls[1].Create).parameters).toMatchObject({
      Bucket: 'left-behind',
      LifecycleConfiguration: {
        Rules: [
          { Filter: { Prefix: '.verdigrid/scratch/' }, Expiration: { Days: 1 } },
          { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
          { Filter: { Prefix: '.verdigrid/attempts/' } },
          {
            Filter: { And: { Prefix: 'collections/', ObjectSizeGreaterThan: 131_072 } },
            Transitions: [{ Days: 0, StorageClass: 'INTELLIGENT_TIERING' }],
          },
        ],
      },
    });
  });
});

test('without a website, nothing of it is deployed', () => {
  const { Resources, Outputs } = Template.fromStack(
    addServiceStack(newApp(), { area: [30, 50, 31, 51], service: { website: false } }),
  ).toJSON();
  expect(JSON.stringify(Resources)).not.toMatch(/CloudFront|ApiGateway|SecretsManager|http\.handler/);
  expect(Object.keys(Outputs)).toEqual(['Catalog', 'QueueUrl', 'TopicArn', 'AlarmTopicArn']);
});

test.each([
  [{}, 'area: missing'],
  [
    {
      service: {
        website: { domain: 'maps.example.org', certificate: 'arn:aws:acm:us-west-2:123456789012:certificate/0a' },
      },
    },
    'us-east-1',
  ],
  [{ service: { bucket: 's3://left-behind' } }, 'without s3://'],
  [{ area: [30, 50, 31, 51], sources: ['earth-search-sentinel2'] }, 'Did you mean "earth-search-sentinel-2"?'],
  [{ area: [30, 50, 31, 51], sources: [{ hosts: ['*.example.org'] }] }, 'sources[0].hosts[0]'],
  [{ area: [30, 50, 31, 51], sources: [{ buckets: [`scenes-${Aws.ACCOUNT_ID}`] }] }, 'known only at deployment'],
])('refuses the config %j', (config, message) => {
  expect(() => new Verdigrid(new Stack(newApp(), 'stack'), 'service', { config })).toThrow(message);
});
