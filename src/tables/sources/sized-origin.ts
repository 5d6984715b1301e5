import type { Origin, Text } from '../scanner/origin.js';

/** A text's name, its closure, and its entries in the maps of its origin and its source. */
const bytesPerText = 640;

/** An origin that knows how much memory the texts that it last gave keep alive. */
export interface SizedOrigin extends Origin {
  readonly bytes: number;
}

/** @param sizeOfContent for an origin whose texts hold their content, and do not read it when asked */
export function sizedOrigin(origin: Origin, sizeOfContent?: (text: Text) => Promise<number>): SizedOrigin {
  let measured: readonly Text[] | undefined;
  const sized = {
    bytes: 0,
    pagePrefix: origin.pagePrefix,
    dependsOn: origin.dependsOn?.bind(origin),
    notice: origin.notice?.bind(origin),
    async texts(): Promise<readonly Text[]> {
      const texts = await origin.texts();
      if (texts === measured) return texts;
      const contents = sizeOfContent ? await Promise.all(texts.map(sizeOfContent)) : [];
      sized.bytes = contents.reduce((sum, bytes) => sum + bytes, texts.length * bytesPerText);
      measured = texts;
      return texts;
    },
  };
  return sized;
}
