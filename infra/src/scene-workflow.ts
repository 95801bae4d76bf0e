import { INVALID_INPUT_NAMES } from '@verdigrid/core/errors';
import { MAP_CONCURRENCY } from '@verdigrid/service/sizing';
import { Duration, Validations } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import { monthOfLogs } from './handler-function.ts';

/** The most that an Express run may last. */
export const WORKFLOW_TIMEOUT = Duration.minutes(5);
/** A replaced source needs a new plan, so that too is left to the queue's retry. */
const NOT_RETRIED = [...INVALID_INPUT_NAMES, 'SourceChangedError'];

export type WorkflowSteps = Record<'plan' | 'strip' | 'assemble' | 'publish', IFunction>;

/** Plan, strips in parallel, products in parallel, publish. */
export class SceneWorkflow extends Construct {
  readonly stateMachine: sfn.StateMachine;

  constructor(scope: Construct, id: string, steps: WorkflowSteps) {
    super(scope, id);
    const work = this.#forEach('Strips', '$.strips', this.#invoke('Strip', steps.strip))
      .next(this.#forEach('Products', '$.products', this.#invoke('Assemble', steps.assemble)))
      .next(this.#invoke('Publish', steps.publish));
    const choice = new sfn.Choice(this, 'Anything to do?').when(
      sfn.Condition.isPresent('$.result'),
      new sfn.Succeed(this, 'Nothing'),
    );

    this.stateMachine = new sfn.StateMachine(this, 'StateMachine', {
      stateMachineType: sfn.StateMachineType.EXPRESS,
      definitionBody: sfn.DefinitionBody.fromChainable(this.#invoke('Plan', steps.plan).next(choice.otherwise(work))),
      timeout: WORKFLOW_TIMEOUT,
      logs: { destination: monthOfLogs(this), level: sfn.LogLevel.ALL },
    });
    Validations.of(this.stateMachine).acknowledge(
      {
        id: 'AwsSolutions-SF2',
        reason: 'Every log line carries the scene id and the run id, which trace a run at no extra cost.',
      },
      {
        id: 'AwsSolutions-IAM5',
        reason: "Log delivery has no resource-level permissions, and invoking covers a function's versions.",
      },
    );
  }

  #invoke(id: string, lambdaFunction: IFunction): LambdaInvoke {
    const task = new LambdaInvoke(this, id, {
      lambdaFunction,
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
    });
    task.addRetry({ errors: NOT_RETRIED, maxAttempts: 0 });
    task.addRetry({
      interval: Duration.seconds(2),
      backoffRate: 2,
      maxAttempts: 4,
      jitterStrategy: sfn.JitterType.FULL,
    });
    return task;
  }

  #forEach(id: string, itemsPath: string, task: LambdaInvoke): sfn.Map {
    const itemSelector = { 'run.$': '$.run', 'sceneId.$': '$.sceneId', 'index.$': '$$.Map.Item.Value' };
    return new sfn.Map(this, id, {
      itemsPath,
      itemSelector,
      maxConcurrency: MAP_CONCURRENCY,
      resultPath: sfn.JsonPath.DISCARD,
    }).itemProcessor(task);
  }
}
