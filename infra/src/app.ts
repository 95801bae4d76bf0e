// The app that `cdk deploy` runs. Name the config with `--context config=<file>`, or as the first argument.
import { VerdigridError } from '@verdigrid/core/errors';
import { App } from 'aws-cdk-lib';
import cdkJson from '../../cdk.json' with { type: 'json' };
import { addServiceStack } from './stack.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out', context: cdkJson.context, autoSynth: false });
try {
  const stack = addServiceStack(app, process.argv[2] ?? app.node.getContext('config'));
  console.error(`Synthesised ${app.synth().getStackArtifact(stack.artifactId).templateFullPath}`);
} catch (error) {
  if (!(error instanceof VerdigridError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
