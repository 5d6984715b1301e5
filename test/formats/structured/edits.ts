import { expect } from 'vitest';
import type { Data } from '../../../src/formats/core/data.js';
import type { Body, Codec, NewChild, Node } from '../../../src/formats/core/node.js';
import { Source } from '../../../src/formats/core/source.js';
import { applySplices, type Splice } from '../../../src/formats/core/splice.js';

export type Edit = (root: Body) => Splice[];

export const childrenOf = ({ children }: Body) =>
  Array.from({ length: children.length }, (_, index) => children.at(index) as Node);

/** A path is keys and positions with `/` between them. */
function nodeAt(root: Body, path: string): Node {
  let node = { body: root } as Node | undefined;
  for (const step of path ? path.split('/') : []) {
    const children = childrenOf((node as Node).body);
    node = node?.body.shape === 'list' ? children[Number(step)] : children.findLast(({ name }) => name === step);
  }
  return node as Node;
}

export const row = (data: Data): NewChild => ({ kind: 'row', name: '', data });
export const field = (name: string, data: Data): NewChild => ({ kind: 'field', name, data });

export const set =
  (path: string, data: Data): Edit =>
  (root) =>
    nodeAt(root, path).body.setData(data);
export const write =
  (path: string, content: string): Edit =>
  (root) =>
    nodeAt(root, path).setContent(content);
export const rename =
  (path: string, name: string): Edit =>
  (root) =>
    nodeAt(root, path).rename(name);
export const insert =
  (path: string, index: number, ...children: NewChild[]): Edit =>
  (root) =>
    nodeAt(root, path).body.insert(index, children);
export const remove =
  (path: string, ...indexes: number[]): Edit =>
  (root) =>
    nodeAt(root, path).body.remove(indexes);

export function casesFor(codec: Codec) {
  const parse = (text: string, nesting = 200) => {
    const source = new Source(text, nesting);
    return codec(source, source.whole);
  };
  const edited = (text: string, edit: Edit) => applySplices(text, edit(parse(text)));
  return {
    parse,
    contentAt(text: string, path: string) {
      const { start, end } = nodeAt(parse(text), path).content;
      return text.slice(start, end);
    },
    /** Also checks the edit with CRLF line ends, and without the final newline. */
    expectEdit: (text: string, edit: Edit) => ({
      toGive(result: string) {
        expect(edited(text, edit)).toBe(result);
        expect(parse(result).broken).toBeFalsy();
        if (!/[^\n]\n$/.test(text) || text.includes('\r')) return;
        expect(edited(text.replaceAll('\n', '\r\n'), edit)).toBe(result.replaceAll('\n', '\r\n'));
        expect(edited(text.slice(0, -1), edit)).toBe(result.slice(0, -1));
      },
      toBeRefused(code: string, detail: RegExp) {
        expect(() => edited(text, edit)).toThrow(
          expect.objectContaining({ code, message: expect.stringMatching(detail) }),
        );
      },
    }),
  };
}
