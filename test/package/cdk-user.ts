// A user's own CDK app, compiled against the installed package alone.
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Group } from 'aws-cdk-lib/aws-iam';
import { Verdigrid } from 'verdigrid/cdk';

const stack = new Stack(new App({ outdir: 'cdk.out', analyticsReporting: false }), 'Theirs');
const service = new Verdigrid(stack, 'Vegetation', { config: { area: [22, 44, 40, 52] } });
service.bucket.grantRead(new Group(stack, 'Analysts'));
Template.fromStack(stack).hasResourceProperties('AWS::Lambda::Function', { Handler: 'strip.handler' });
