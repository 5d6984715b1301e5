import { once } from 'node:events';
import net from 'node:net';
import { onTestFinished } from 'vitest';

/** Stands between a store and the database of a URL, as a network does, until the test ends. */
export async function startRelay(url: string) {
  const sockets: net.Socket[] = [];
  const thaws: (() => void)[] = [];
  const relay = {
    url: '',
    /** The port that new connections lead to. */
    port: Number(new URL(url).port),
    /** Drops the bytes, in either direction, for which it answers true. */
    swallows: (_bytes: Buffer): boolean => false,
    /**
     * Sees each message of a client. If it answers with a number, only that many of the bytes are passed on, and the
     * connection freezes: nothing more is sent or read, and the database does not learn if the client leaves.
     */
    freezesAfter: (_message: Buffer): number | undefined => undefined,
    frozen: () => thaws.length,
    thaw() {
      for (const thaw of thaws.splice(0)) thaw();
    },
  };

  const server = net.createServer((client) => {
    const database = net.connect(relay.port, '127.0.0.1').setNoDelay();
    sockets.push(client.setNoDelay(), database);
    let unsent = Buffer.alloc(0);
    let frozen = false;
    // Only the first message has no byte for its type before its length.
    let lengthAt = 0;

    function passMessages() {
      while (!frozen && unsent.length >= lengthAt + 4) {
        const size = lengthAt + unsent.readInt32BE(lengthAt);
        if (unsent.length < size) return;
        const message = unsent.subarray(0, size);
        [unsent, lengthAt] = [unsent.subarray(size), 1];
        const cut = relay.freezesAfter(message);
        database.write(message.subarray(0, cut));
        if (cut === undefined) continue;
        frozen = true;
        database.pause();
        thaws.push(() => {
          frozen = false;
          database.resume().write(message.subarray(cut));
          passMessages();
          if (client.destroyed) database.end();
        });
      }
    }

    client.on('data', (bytes) => {
      if (relay.swallows(bytes)) return;
      unsent = Buffer.concat([unsent, bytes]);
      passMessages();
    });
    database.on('data', (bytes) => relay.swallows(bytes) || client.write(bytes));
    client.on('error', () => {}).on('close', () => frozen || database.destroy());
    database.on('error', () => {}).on('close', () => client.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  relay.url = url.replace(`:${relay.port}/`, `:${(server.address() as net.AddressInfo).port}/`);
  return relay;
}

/** For `freezesAfter`: freezes once, halfway through the first message that holds this text. */
export function halfwayThrough(text: string) {
  let done = false;
  return (message: Buffer) => {
    if (done || !message.includes(text)) return undefined;
    done = true;
    return message.length >> 1;
  };
}
