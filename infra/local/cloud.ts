// The service on loopback: the synthesised template, the bundled handlers, and emulators for the rest.

import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { GetQueueAttributesCommand } from '@aws-sdk/client-sqs';
import { unique } from '@verdigrid/core/arrays';
import { loadConfig } from '@verdigrid/operations/config/load';
import type { Source } from '@verdigrid/operations/config/sources';
import { buildApp } from 'fauxqs';
import type { VerdigridProps } from '../src/verdigrid.ts';
import { edge } from './edge.ts';
import { pollQueue } from './event-source.ts';
import { type GatewayOptions, gateway } from './gateway.ts';
import { LocalFunction } from './lambda.ts';
import { type Clients, clientsFor, provision } from './provision.ts';
import { stepFunctions } from './step-functions.ts';
import { Template } from './template.ts';

export interface CloudOptions extends Pick<GatewayOptions, 'onCall'> {
  config: VerdigridProps['config'];
  port?: number;
  /** Every backoff is this much of its real length. */
  timeScale: number;
  onLog?(line: string): void;
}

export interface Cloud {
  template: Template;
  sources: Source[];
  /** Stands for CloudFront's address. */
  url: string;
  /** With every permission. */
  clients: Clients;
  /** Points the AWS SDK, and so the command, at this cloud. */
  environment: Record<string, string>;
  functionNamed(name: string): LocalFunction;
  /** Resolves when no message is waiting or in flight. */
  drained(): Promise<void>;
  close(): Promise<void>;
}

const ADMINISTRATOR = 'local';

/** One queue's work may fill another, so they must all be found empty twice running. */
async function drained({ sqs }: Clients, urls: readonly string[]): Promise<void> {
  const isEmpty = async (QueueUrl: string): Promise<boolean> => {
    const { Attributes = {} } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['All'] }));
    return (
      Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible) === 0
    );
  };
  for (let emptyRounds = 0; emptyRounds < 2; ) {
    emptyRounds = (await Promise.all(urls.map(isEmpty))).every(Boolean) ? emptyRounds + 1 : 0;
    if (emptyRounds === 0) await sleep(100);
  }
}

export async function startCloud({
  config,
  port = 0,
  timeScale,
  onCall,
  onLog = () => {},
}: CloudOptions): Promise<Cloud> {
  const { sources } = loadConfig(config).config;
  // Node would otherwise drop the connection of a handler that waits long on its run.
  const server = createServer({ keepAliveTimeout: 0, requestTimeout: 0 }).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const folder = mkdtempSync(join(tmpdir(), 'verdigrid-cloud-'));
  const template = new Template(config, folder, endpoint);
  const { region } = template;

  const emulator = buildApp({ logger: false, defaultRegion: region });
  const functions = template
    .resources('AWS::Lambda::Function')
    .map((resource) => new LocalFunction(template, resource, endpoint, onLog));
  const policies = new Map(functions.map(({ name, resource }) => [name, template.roleStatements(resource.Role)]));
  const startSyncExecution = stepFunctions(template, functions, timeScale);
  const emulatorUrl = await emulator.listen({ host: '127.0.0.1', port: 0 });
  server.on('request', gateway({ emulator: emulatorUrl, policies, timeScale, startSyncExecution, onCall }));

  const clients = clientsFor(endpoint, region, ADMINISTRATOR);
  await provision(template, clients, unique(sources.flatMap(({ buckets }) => buckets)));
  const functionNamed = (name: string): LocalFunction => {
    const found = functions.find((candidate) => candidate.name === name || candidate.resource.name === name);
    if (!found) throw new Error(`The template has no function ${name}.`);
    return found;
  };
  const website = createServer(edge(template, endpoint, functionNamed)).listen(port && port + 1, '127.0.0.1');
  await once(website, 'listening');
  const stop = new AbortController();
  const mappings = template.resources('AWS::Lambda::EventSourceMapping');
  const polling = mappings.map((mapping) => {
    const target = functionNamed(mapping.FunctionName);
    return pollQueue(template, mapping, target, clientsFor(endpoint, region, target.name).sqs, stop.signal);
  });

  return {
    template,
    sources,
    url: `http://127.0.0.1:${(website.address() as AddressInfo).port}`,
    clients,
    environment: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: region,
      AWS_ACCESS_KEY_ID: ADMINISTRATOR,
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    functionNamed,
    drained: () =>
      drained(
        clients,
        mappings.map(({ EventSourceArn }) => template.queueUrl(EventSourceArn)),
      ),
    async close() {
      stop.abort();
      await Promise.all([...functions.map((local) => local.close()), ...polling]);
      for (const listening of [server, website]) listening.close().closeAllConnections();
      await emulator.close();
      rmSync(folder, { recursive: true });
    },
  };
}
