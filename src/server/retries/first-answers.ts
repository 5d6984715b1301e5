import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyRequest, InjectOptions } from 'fastify';
import { errorStatus, WikiError } from '../../errors.js';
import { KeyedWrite } from '../../items/index.js';
import { Mutex } from '../../mutex.js';
import type { Services } from '../../services.js';
import type { Receipt } from '../../store/page-store.js';
import type { App } from '../api/route-group.js';
import { answerOf, decodeAnswer, encodeAnswer, type StoredAnswer } from './stored-answer.js';

/** For this long after a commit, the server that made it may still be about to store the answer. */
const answerDelayMs = 1000;
const pollMs = 25;

/** Finds the answer that a request with an idempotency key got, or would have got, when it was first carried out. */
export class FirstAnswers {
  /** What a replay reads is outside the wiki's memory budget, so replays run one at a time. */
  readonly #replays = new Mutex();

  /** @param buildApp makes the same routes as those that ask here, on other services */
  constructor(
    private readonly services: Services,
    private readonly buildApp: (services: Services) => Promise<App>,
  ) {}

  /**
   * Answers `undefined` if no request with this key has been carried out.
   * @throws WikiError `invalid` if another request has been
   */
  async find(request: FastifyRequest, { key, fingerprint }: KeyedWrite): Promise<StoredAnswer | undefined> {
    const { receipts } = this.services;
    for (;;) {
      const receipt = await receipts.find(key);
      if (!receipt) return undefined;
      if (receipt.fingerprint !== fingerprint) {
        const cause =
          'This Idempotency-Key was used in the last day for a request with another method, URL, body or condition.';
        throw new WikiError('invalid', `${cause} Give each write a key of its own.`);
      }
      if (receipt.answer) return decodeAnswer(receipt.answer);
      if (Math.abs(Date.now() - receipt.time) > answerDelayMs) {
        const answer = await this.#replays.run(() => this.#replay(request, receipt));
        receipts.keepAnswer(receipt, receipt.rev, encodeAnswer(answer));
        return answer;
      }
      await sleep(pollMs);
    }
  }

  /**
   * An answer is known only after its commit, so a crash can lose it. It is then worked out again, by running the
   * request on the wiki as it was just before its revision.
   */
  async #replay(request: FastifyRequest, { key, fingerprint, notes, rev }: Receipt): Promise<StoredAnswer> {
    const past = await this.services.replay(rev as number);
    const app = await this.buildApp(past);
    try {
      await app.ready();
      const { 'idempotency-key': _key, 'transfer-encoding': _coding, expect: _expect, ...headers } = request.headers;
      const method = request.method as InjectOptions['method'];
      const write = new KeyedWrite(key, fingerprint, notes);
      const reply = await write.run(() =>
        app.inject({ method, url: request.url, headers, payload: request.sentBytes }),
      );
      if (write.revision === rev) return answerOf(reply.statusCode, reply.headers, reply.rawPayload);
      const outcome = `The write with this Idempotency-Key was stored as revision ${rev}`;
      if (reply.statusCode === errorStatus.unavailable) {
        throw new WikiError('unavailable', `${outcome}, but its answer cannot be read just now. Try again.`);
      }
      const cause = 'its answer was not kept, and history no longer gives it';
      throw new WikiError('invalid', `${outcome}, but ${cause}. Do not send it again with another key.`);
    } finally {
      await app.close();
      await past.close();
    }
  }
}
