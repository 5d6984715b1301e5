const [quoteMark, backslash, openBrace, closeBrace, openBracket, closeBracket] = Buffer.from('"\\{}[]');

/** A message's own keys, apart from what is nested in them, take far less than this. */
const mostBytes = 4096;

/**
 * Finds the `id` and `method` of a message that is too large to hold. They may stand anywhere in it, and the SDK's
 * client puts the `id` last. The scanner keeps the outermost object, with everything nested in it emptied.
 */
export class EnvelopeScanner {
  readonly #kept: number[] = [];
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  scan(bytes: Buffer): void {
    for (const byte of bytes) {
      const depthBefore = this.#depth;
      if (this.#isEscaped) this.#isEscaped = false;
      else if (byte === quoteMark) this.#isInString = !this.#isInString;
      else if (this.#isInString) this.#isEscaped = byte === backslash;
      else if (byte === openBrace || byte === openBracket) this.#depth += 1;
      else if (byte === closeBrace || byte === closeBracket) this.#depth -= 1;
      if (Math.min(depthBefore, this.#depth) <= 1 && this.#kept.length < mostBytes) this.#kept.push(byte);
    }
  }

  /** The message with empty `params`, as JSON if it was that. */
  get text(): string {
    return Buffer.from(this.#kept).toString();
  }
}
