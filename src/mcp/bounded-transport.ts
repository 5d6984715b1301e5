import type { Readable, Writable } from 'node:stream';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { ErrorCode, type JSONRPCMessage, JSONRPCMessageSchema } from '@modelcontextprotocol/sdk/types.js';
import { WikiError } from '../errors.js';
import { EnvelopeScanner } from './envelope-scanner.js';
import { failureResult } from './tool-result.js';

/** The limit of the SDK's own transport, which closes the connection past it. */
const mostRequestBytes = 10 * 1024 * 1024;

/** A tool's result is shortened to less than this. The limit is for what else the SDK may send, such as its errors. */
const mostReplyBytes = 1_250_000;

/** A reply repeats the id of its request. */
const longestId = 1000;

const lineFeed = 0x0a;

/** One JSON-RPC message a line, as on the SDK's stdio transport. A line that cannot be taken gets an error in reply. */
export class BoundedTransport implements Transport {
  onmessage?: Transport['onmessage'];
  onclose?: Transport['onclose'];
  /** The line so far, while it is within the limit. */
  #pieces: Buffer[] = [];
  #lineBytes = 0;
  /** Takes the place of the pieces, for a line that has passed the limit. */
  #scanner: EnvelopeScanner | undefined;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
  ) {}

  async start(): Promise<void> {
    this.input.on('data', this.#receive).on('end', this.#endLine);
  }

  async close(): Promise<void> {
    this.input.off('data', this.#receive).off('end', this.#endLine).pause();
    this.onclose?.();
  }

  send(message: JSONRPCMessage): Promise<void> {
    const line = `${JSON.stringify(message)}\n`;
    if (Buffer.byteLength(line) > mostReplyBytes) {
      const cause = 'error' in message ? ` It starts: ${message.error.message.slice(0, 1000)}` : '';
      const detail = `The reply is left out, since it has more than ${mostReplyBytes} bytes.${cause}`;
      return this.#sendError(idOf(message), 'error' in message ? message.error.code : ErrorCode.InternalError, detail);
    }
    return new Promise((resolve) => this.output.write(line, () => resolve()));
  }

  readonly #receive = (chunk: Buffer): void => {
    let start = 0;
    for (let end = chunk.indexOf(lineFeed); end >= 0; end = chunk.indexOf(lineFeed, start)) {
      this.#append(chunk.subarray(start, end));
      this.#endLine();
      start = end + 1;
    }
    this.#append(chunk.subarray(start));
  };

  #append(piece: Buffer): void {
    this.#lineBytes += piece.length;
    this.#pieces.push(piece);
    if (this.#lineBytes <= mostRequestBytes) return;
    this.#scanner ??= new EnvelopeScanner();
    for (const held of this.#pieces.splice(0)) this.#scanner.scan(held);
  }

  readonly #endLine = (): void => {
    const bytes = this.#lineBytes;
    const text = this.#scanner?.text ?? Buffer.concat(this.#pieces).toString();
    this.#pieces = [];
    this.#lineBytes = 0;
    this.#scanner = undefined;
    if (bytes > mostRequestBytes) this.#refuseLarge(objectIn(text), bytes);
    else if (text.trim() !== '') this.#deliver(objectIn(text));
  };

  #deliver(message: object | undefined): void {
    const { data } = JSONRPCMessageSchema.safeParse(message);
    const id = idOf(message);
    if (!message) {
      void this.#sendError(undefined, ErrorCode.ParseError, 'Each line must be one JSON object.');
    } else if (!data || ('id' in data && id === undefined)) {
      const detail = `This is no JSON-RPC 2.0 message, or its id has more than ${longestId} characters.`;
      void this.#sendError(id, ErrorCode.InvalidRequest, detail);
    } else {
      this.onmessage?.(data);
    }
  }

  #refuseLarge(envelope: { method?: unknown } | undefined, bytes: number): void {
    const detail =
      `The request has ${bytes} bytes, and may have ${mostRequestBytes}. Nothing was done. ` +
      'Send fewer edits or rows at a time, or append a long text in parts.';
    const id = idOf(envelope);
    if (id !== undefined && envelope?.method === 'tools/call') {
      const result = failureResult(new WikiError('too_large', detail, { limit: mostRequestBytes }));
      void this.send({ jsonrpc: '2.0', id, result });
    } else {
      void this.#sendError(id, ErrorCode.InvalidRequest, detail);
    }
  }

  #sendError(id: string | number | undefined, code: number, message: string): Promise<void> {
    return this.send({ jsonrpc: '2.0', id, error: { code, message } });
  }
}

function objectIn(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The id of a message, if it has one that a reply can repeat. */
function idOf(message: object = {}): string | number | undefined {
  const { id } = message as { id?: unknown };
  return typeof id === 'number' || (typeof id === 'string' && id.length <= longestId) ? id : undefined;
}
