import type { InputText, ScanInput } from '../scanner/scan-input.js';

/** A text's name, its closure, and its entries in the maps of its input and its source. */
const bytesPerText = 640;

/** An input that knows how much memory the texts that it last gave keep alive. */
export interface SizedInput extends ScanInput {
  readonly bytes: number;
}

/** @param sizeOfContent for an input whose texts hold their content, and do not read it when asked */
export function sizedInput(input: ScanInput, sizeOfContent?: (text: InputText) => Promise<number>): SizedInput {
  let measured: readonly InputText[] | undefined;
  const sized = {
    bytes: 0,
    pagePrefix: input.pagePrefix,
    dependsOn: input.dependsOn?.bind(input),
    notice: input.notice?.bind(input),
    async texts(): Promise<readonly InputText[]> {
      const texts = await input.texts();
      if (texts === measured) return texts;
      const contents = sizeOfContent ? await Promise.all(texts.map(sizeOfContent)) : [];
      sized.bytes = contents.reduce((sum, bytes) => sum + bytes, texts.length * bytesPerText);
      measured = texts;
      return texts;
    },
  };
  return sized;
}
