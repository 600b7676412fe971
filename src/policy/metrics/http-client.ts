import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { errorCode, Failure } from '../../diagnostics/index.js';

const MOST_MIB = 4;
/** Proxies refuse long URLs, but more of them refuse a POST. */
const LONGEST_GET = 2000;

export interface Question {
  readonly url: URL;
  readonly form: Readonly<Record<string, string>>;
  readonly authorization: string | undefined;
  readonly signal: AbortSignal;
}

export interface Reply {
  readonly status: number;
  readonly location: string | undefined;
  readonly body: string;
}

/** Keeps its connections until `close`. It follows no redirect, so credentials go only where the model says. */
export class HttpClient {
  readonly #plain = new http.Agent({ keepAlive: true });
  readonly #secure = new https.Agent({ keepAlive: true });

  async ask(question: Question): Promise<Reply> {
    const response = await this.#responseTo(question);
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > MOST_MIB * 2 ** 20) throw Failure.of(`answered with more than ${MOST_MIB} MiB`);
      chunks.push(chunk);
    }
    const body = new TextDecoder().decode(Buffer.concat(chunks));
    return { status: response.statusCode ?? 0, location: response.headers.location, body };
  }

  close(): void {
    this.#plain.destroy();
    this.#secure.destroy();
  }

  async #responseTo(question: Question): Promise<http.IncomingMessage> {
    const request = this.#send(question);
    try {
      // A later error also ends the response, where it is seen.
      request.on('error', () => undefined);
      return ((await once(request, 'response')) as [http.IncomingMessage])[0];
    } catch (thrown) {
      // The server has closed an idle connection just as it was used again.
      if (request.reusedSocket && errorCode(thrown) === 'ECONNRESET') return this.#responseTo(question);
      throw thrown;
    }
  }

  #send({ url, form, authorization, signal }: Question): http.ClientRequest {
    const body = new URLSearchParams(form).toString();
    const isPost = body.length > LONGEST_GET;
    const target = new URL(url);
    if (!isPost) for (const [name, value] of Object.entries(form)) target.searchParams.set(name, value);
    const headers = {
      accept: 'application/json',
      'user-agent': 'sf',
      ...(authorization !== undefined && { authorization }),
      ...(isPost && { 'content-type': 'application/x-www-form-urlencoded' }),
    };
    const [client, agent] = url.protocol === 'https:' ? [https, this.#secure] : [http, this.#plain];
    const request = client.request(target, { method: isPost ? 'POST' : 'GET', headers, agent, signal });
    return request.end(isPost ? body : undefined);
  }
}
