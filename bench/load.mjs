// Single requests on bare sockets, for timing them. A heavier client would add its own time.
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export function encode({ method = 'GET', path, body, type = 'text/plain' }) {
  const framing = body === undefined ? '' : `content-type: ${type}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n`;
  return `${method} ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\n${framing}\r\n${body ?? ''}`;
}

/** One kept-alive connection with one request in flight. */
export class Connection {
  #socket;
  #waiting;
  /** The bytes of the body still to come; Infinity for a chunked one, and undefined between replies. */
  #left;
  #status = 0;
  #tail = '';

  static async open(port) {
    const connection = new Connection();
    const onread = { buffer: Buffer.alloc(1 << 16), callback: (length, bytes) => connection.#read(bytes, length) };
    connection.#socket = net.connect({ host: '127.0.0.1', port, noDelay: true, onread });
    connection.#socket.on('error', (error) => connection.#waiting?.reject(error));
    connection.#socket.on('close', () => connection.#waiting?.reject(new Error('The server closed the connection')));
    await once(connection.#socket, 'connect');
    return connection;
  }

  /** Resolves once the whole reply is in, and rejects unless it is a success. */
  send(request) {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject, request };
      this.#socket.write(encode(request));
    });
  }

  close() {
    this.#socket.destroy();
  }

  #read(bytes, length) {
    let received = length;
    if (this.#left === undefined) {
      const head = bytes.latin1Slice(0, bytes.indexOf('\r\n\r\n'));
      this.#status = Number(head.slice(9, 12));
      this.#left = Number(/content-length: (\d+)/i.exec(head)?.[1] ?? (/chunked/i.test(head) ? Infinity : 0));
      received -= head.length + 4;
    }
    this.#left -= received;
    if (this.#left === Infinity)
      this.#tail = (this.#tail + bytes.latin1Slice(Math.max(length - 7, 0), length)).slice(-7);
    if (this.#left > 0 && this.#tail !== '\r\n0\r\n\r\n') return;
    const { resolve, reject, request } = this.#waiting;
    [this.#left, this.#tail, this.#waiting] = [undefined, '', undefined];
    if (this.#status < 300) resolve();
    else reject(new Error(`${request.method ?? 'GET'} ${request.path} answered ${this.#status}`));
  }
}

let sequence = 0;

/** Never gives the same number twice. Requests are made from it, so that none repeats an earlier one. */
export const nextNumber = () => sequence++;

/**
 * Sends a request every `ms` by the clock until `work` ends, and answers with their latencies. None waits for another's
 * reply, and each counts from when it was due, so a stall shows in all the requests that it delays.
 */
export async function alongside(port, request, ms, work) {
  // Node accepts one connection in each turn of its event loop, so opening them on demand would measure that queue.
  const free = await Promise.all(Array.from({ length: 64 }, () => Connection.open(port)));
  const sendOne = async (due) => {
    // Taking them in turn keeps the server from closing any as idle.
    const connection = free.shift() ?? (await Connection.open(port));
    await connection.send(request(nextNumber()));
    free.push(connection);
    return performance.now() - due;
  };
  const sent = [];
  let isOver = false;
  const working = work().finally(() => {
    isOver = true;
  });
  for (let due = performance.now(); !isOver; due += ms) {
    if (due > performance.now()) await sleep(due - performance.now());
    sent.push(sendOne(due));
  }
  const [result, latencies] = await Promise.all([working, Promise.all(sent)]);
  for (const connection of free) connection.close();
  return { result, latencies };
}
