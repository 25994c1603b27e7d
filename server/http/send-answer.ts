import type { Request, Response } from 'express';
import type { Content } from '../../model/content/content.ts';
import { isOnePiece, jsonChunks } from './json-chunks.ts';
import { isHeldByClient } from './preconditions.ts';
import { Download, JsonText, Redirect, Reply, type Responses } from './responses.ts';
import { rewordingOf } from './schemas/rewording.ts';
import { sendChunks } from './send.ts';

type Sender = (answer: unknown, request: Request, response: Response) => Promise<void> | void;

/** Gives the function that sends what the handler of a route with these responses has returned. */
export function senderOf(responses: Responses): Sender {
  const entries = Object.entries(responses);
  const [firstStatus, first] = entries[0] ?? [];
  const mediaType = first && 'mediaType' in first ? first.mediaType : 'application/json';
  const rewordings = new Map(
    entries.map(([status, declared]) => [
      Number(status),
      'mediaType' in declared || 'redirects' in declared ? undefined : rewordingOf(declared),
    ]),
  );
  return (answer, request, response) => {
    // Only a `Reply` names its status. The types allow other answers only where the route declares just one.
    const status = answer instanceof Reply ? answer.status : Number(firstStatus);
    response.status(status).setHeader('Cache-Control', 'private, no-cache');
    if (answer instanceof JsonText)
      return answer.text instanceof Buffer
        ? sendText(answer, response)
        : sendDownload(new Download(answer.text as Content), mediaType, request, response);
    if (answer instanceof Download) return sendDownload(answer, mediaType, request, response);
    if (answer instanceof Redirect) return void response.set(answer.headers).location(answer.location).end();
    const { body, headers } = answer instanceof Reply ? answer : { body: answer, headers: {} };
    const json = rewordings.get(status)?.(body) ?? body;
    response.set(headers);
    return isOnePiece(json) ? void response.json(json) : sendChunks(jsonChunks(json), response.type('json'));
  };
}

function sendText(answer: JsonText<unknown>, response: Response): void {
  if (answer.etag) response.setHeader('ETag', answer.etag);
  response.setHeader('Content-Type', 'application/json; charset=utf-8').send(answer.text);
  answer.etag ??= response.get('ETag');
}

async function sendDownload(
  { content, name, etag }: Download,
  mediaType: string,
  request: Request,
  response: Response,
): Promise<void> {
  if (etag) response.setHeader('ETag', etag);
  if (['GET', 'HEAD'].includes(request.method) && isHeldByClient(request, etag))
    return void response.status(304).end();
  if (name) response.attachment(name);
  // A badge is there to be shown on other sites.
  else if (mediaType.startsWith('image/')) response.set('Cross-Origin-Resource-Policy', 'cross-origin');
  response.set({
    'Content-Type': mediaType,
    'Content-Length': String(content.size),
    'Content-Security-Policy': "default-src 'none'; sandbox",
  });
  await sendChunks(content.chunks(), response);
}
