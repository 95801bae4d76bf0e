// CloudFront and the HTTP API, as the template sets them up: its function, its routes and its bucket policy. No cache.

import type { IncomingMessage, OutgoingHttpHeaders, RequestListener } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { runInNewContext } from 'node:vm';
import { at } from '@verdigrid/core/arrays';
import { describeError } from '@verdigrid/core/errors';
import { VIEWER_ORIGIN_HEADER } from '@verdigrid/functions/contract';
import type { APIGatewayProxyStructuredResultV2, CloudFrontFunctionsEvent } from 'aws-lambda';
import { isAllowed, matches } from './iam.ts';
import type { LocalFunction } from './lambda.ts';
import type { Template } from './template.ts';

type Headers = Record<string, string>;
type EdgeResult = Pick<CloudFrontFunctionsEvent['response'], 'headers'> & { statusCode?: number };

interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body?: Uint8Array;
}

const CORS_POLICY = { 'access-control-allow-origin': '*', 'access-control-expose-headers': '*' };

function runEdgeFunction(
  code: string,
  { method, headers }: IncomingMessage,
): { status?: number | undefined; headers: Headers } {
  const given = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, { value }]));
  const result: EdgeResult = runInNewContext(`${code}; handler(event)`, {
    Buffer,
    event: { request: { method, headers: given } },
  });
  const flat = Object.fromEntries(Object.entries(result.headers).map(([name, { value }]) => [name, value]));
  // Loopback has no TLS.
  const origin = flat[VIEWER_ORIGIN_HEADER]?.replace('https:', 'http:');
  return { status: result.statusCode, headers: { ...flat, ...(origin && { [VIEWER_ORIGIN_HEADER]: origin }) } };
}

async function fromBucket(
  template: Template,
  endpoint: string,
  path: string,
  request: IncomingMessage,
): Promise<Reply> {
  const { Bucket, PolicyDocument } = at(template.resources('AWS::S3::BucketPolicy'), 0);
  const granted = PolicyDocument.Statement.filter(({ Principal }) => Principal?.Service === 'cloudfront.amazonaws.com');
  if (!isAllowed(granted, { action: 's3:GetObject', resource: `arn:aws:s3:::${Bucket}${decodeURIComponent(path)}` }))
    return { status: 403, headers: {} };
  const { range } = request.headers;
  const response = await fetch(`${endpoint}/${Bucket}${path}`, {
    method: request.method,
    headers: range ? { range } : {},
  });
  // CloudFront may not list the bucket, so S3 does not admit that a key is missing.
  if (response.status === 404) return { status: 403, headers: {} };
  return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.bytes() };
}

/** As an HTTP API does, in payload format 2.0. */
export async function invokeApi(
  app: LocalFunction,
  method: string,
  url: URL,
  headers: Headers,
  body: Buffer,
): Promise<Reply> {
  const result = (await app.invoke({
    version: '2.0',
    routeKey: '$default',
    rawPath: url.pathname,
    rawQueryString: url.search.slice(1),
    headers: { ...headers, host: url.host },
    requestContext: { domainName: url.host, http: { method, path: url.pathname } },
    ...(body.length > 0 && { body: body.toString('base64') }),
    isBase64Encoded: body.length > 0,
  })) as APIGatewayProxyStructuredResultV2;
  return {
    status: result.statusCode ?? 200,
    headers: result.headers as Headers,
    body: Buffer.from(result.body ?? '', result.isBase64Encoded ? 'base64' : 'utf8'),
  };
}

export function edge(
  template: Template,
  endpoint: string,
  functionNamed: (name: string) => LocalFunction,
): RequestListener {
  const { DistributionConfig: config } = at(template.resources('AWS::CloudFront::Distribution'), 0);
  const { IntegrationUri } = at(template.resources('AWS::ApiGatewayV2::Integration'), 0);
  const edgeFunctions = template.resources('AWS::CloudFront::Function');

  async function answer(request: IncomingMessage): Promise<Reply> {
    const { method = 'GET' } = request;
    const { pathname, search } = new URL(`http://viewer${request.url}`);
    const behaviour =
      config.CacheBehaviors.find(({ PathPattern }) => matches(PathPattern, pathname)) ?? config.DefaultCacheBehavior;
    if (!behaviour.AllowedMethods.includes(method)) return { status: 403, headers: {} };
    const attached = edgeFunctions.find(({ arn }) => arn === behaviour.FunctionAssociations?.[0]?.FunctionARN);
    const { status, headers } = runEdgeFunction(
      attached?.FunctionCode ?? 'handler = (event) => event.request',
      request,
    );
    if (status) return { status, headers };

    const origin = at(
      config.Origins.filter(({ Id }) => Id === behaviour.TargetOriginId),
      0,
    );
    if (origin.S3OriginConfig) {
      const reply = await fromBucket(template, endpoint, pathname, request);
      return { ...reply, headers: { ...reply.headers, ...(behaviour.ResponseHeadersPolicyId && CORS_POLICY) } };
    }
    for (const { HeaderName, HeaderValue } of origin.OriginCustomHeaders ?? []) headers[HeaderName] = HeaderValue;
    const url = new URL(`https://${origin.DomainName}${pathname}${search}`);
    return invokeApi(functionNamed(IntegrationUri.replace(/.*:/, '')), method, url, headers, await buffer(request));
  }

  return async (request, response) => {
    const reply = await answer(request).catch(
      (error): Reply => ({ status: 502, headers: {}, body: Buffer.from(describeError(error)) }),
    );
    response.writeHead(reply.status, reply.headers).end(reply.body);
  };
}
