import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Data, holds, isRecord } from '../../../src/formats/core/data.js';
import type { Body, NewChild, Node } from '../../../src/formats/core/node.js';
import { withLf } from '../../../src/formats/core/source.js';
import { applySplices, type Range, type Splice } from '../../../src/formats/core/splice.js';
import { parseJsonBody } from '../../../src/formats/json/json-body.js';
import { parseYamlBody } from '../../../src/formats/yaml/yaml-body.js';
import { anyData, anyName, Choices, jsonDocument, marksIn, mutated, yamlDocument } from './documents.js';
import { casesFor, childrenOf } from './edits.js';

/** FUZZ_RUNS and FUZZ_SEED make a longer run of it. */
const runs = { numRuns: Number(process.env.FUZZ_RUNS ?? 300), seed: Number(process.env.FUZZ_SEED ?? 1) };
const numbers = fc.array(fc.noBias(fc.nat(2519)), { minLength: 0, maxLength: 600, size: 'max' });

const slice = (text: string, { start, end }: Range) => text.slice(start, end);

describe.each([
  ['json', parseJsonBody, jsonDocument],
  ['yaml', parseYamlBody, yamlDocument],
] as const)('%s', (format, codec, generate) => {
  const { parse } = casesFor(codec);

  /** A generated document, and the way down to one of its values. */
  class Trial {
    readonly text: string;
    readonly root: Body;
    readonly path: number[] = [];
    readonly node: Node | undefined;
    readonly body: Body;
    result = '';

    constructor(readonly c: Choices) {
      const steps = c.some(0, 4, () => c.below(12));
      this.text = generate(c);
      this.root = parse(this.text);
      expect(this.root.problems, this.text).toEqual([]);
      this.body = this.root;
      for (const step of steps) {
        const { children } = this.body;
        if (children.length === 0) break;
        this.path.push(step % children.length);
        this.node = children.at(step % children.length) as Node;
        this.body = this.node.body;
      }
    }

    /** Applies splices, checks that all but the target is as it was, and gives the target. */
    apply(splices: Splice[], mayLose: Range[]): Node {
      const { text } = this;
      this.result = applySplices(text, splices);
      let [before, after] = [{ body: this.root } as Node, { body: parse(this.result) } as Node];
      expect(after.body.problems).toEqual([]);
      const describe = (of: string) => (node: Node) => [node.name, withLf(slice(of, node.content)), node.body.data()];
      for (const index of this.path) {
        const [old, now] = [childrenOf(before.body), childrenOf(after.body)];
        expect(now.toSpliced(index, 1).map(describe(this.result))).toEqual(old.toSpliced(index, 1).map(describe(text)));
        [before, after] = [old[index] as Node, now[index] as Node];
      }
      const lost = marksIn(text).filter((mark) => !marksIn(this.result).includes(mark));
      expect(mayLose.flatMap((range) => marksIn(slice(text, range)))).toEqual(expect.arrayContaining(lost));
      if (text.includes('\r\n')) expect(this.result).not.toMatch(/(?<!\r)\n/);
      if (/[^\n]\n$/.test(text)) expect(this.result).toMatch(/\n$/);
      return after;
    }

    expectData(body: Body, data: Data) {
      if (!holds(body.data(), data)) expect(body.data()).toStrictEqual(data);
    }

    get content(): Range {
      return this.node?.content ?? { start: 0, end: this.text.length };
    }
  }

  const forTrials = (check: (trial: Trial) => void) =>
    fc.assert(
      fc.property(numbers, (drawn) => {
        const trial = new Trial(new Choices(drawn));
        try {
          check(trial);
        } catch (cause) {
          const { text, result, path } = trial;
          throw new Error(`At [${path}] of\n${JSON.stringify(text)}\ngiving\n${JSON.stringify(result)}`, { cause });
        }
      }),
      runs,
    );

  test('data that is set reads back', () =>
    forTrials((t) => {
      const wanted = mutated(t.c, t.body.data());
      if (holds(t.body.data(), wanted)) return;
      let splices: Splice[];
      try {
        splices = t.body.setData(wanted);
      } catch (error) {
        expect(String(error)).toMatch(/does not show (?:what became of row|whether)|would lose its comments/);
        return;
      }
      t.expectData(t.apply(splices, [t.content]).body, wanted);
    }));

  test('children are inserted where asked', () =>
    forTrials((t) => {
      if (t.body.shape === 'value') return;
      const old = childrenOf(t.body).map((node) => [node.name, node.body.data()]);
      const [index, data] = [t.c.below(old.length + 1), anyData(t.c)];
      const [kind, name] = t.body.shape === 'list' ? (['row', ''] as const) : (['field', anyName(t.c)] as const);
      const { body } = t.apply(t.body.insert(index, [{ kind, name, data }]), []);
      const now = childrenOf(body).map((node) => [node.name, node.body.data()]);
      expect(now.toSpliced(index, 1)).toEqual(old);
      expect(body.children.at(index)?.name).toBe(name);
      t.expectData((body.children.at(index) as Node).body, data);
    }));

  test('any children can be removed', () =>
    forTrials((t) => {
      const children = childrenOf(t.body);
      const gone = children.filter(() => !t.c.oneIn(2));
      const splices = t.body.remove(gone.map((node) => children.indexOf(node)));
      // A comment that ends a member's line goes with it.
      const lines = gone.map(({ outer }) => ({ ...outer, end: `${t.text}\n`.indexOf('\n', outer.end - 1) }));
      const { body } = t.apply(splices, lines);
      const kept = children.filter((node) => !gone.includes(node));
      expect(body.shape).toBe(t.body.shape);
      expect(childrenOf(body).map((node) => node.body.data())).toEqual(kept.map((node) => node.body.data()));
    }));

  test('keys can be renamed', () =>
    forTrials((t) => {
      if (t.node?.kind !== 'field') return;
      const name = anyName(t.c);
      const after = t.apply(t.node.rename(name), []);
      expect([after.name, after.body.data()]).toEqual([name, t.body.data()]);
    }));

  test('content can be edited and written back', () =>
    forTrials((t) => {
      if (!t.node) return;
      const content = withLf(slice(t.text, t.content));
      const edited = content.replaceAll('one', 'uno').replaceAll('1.50', '2.50');
      const after = t.apply(t.node.setContent(edited), []);
      expect(withLf(slice(t.result, after.content))).toBe(edited);
    }));

  test('the content of any other value can be written over it', () =>
    forTrials((t) => {
      const other = anyData(t.c);
      const inBrackets = format === 'yaml' && t.node && !/\n$/.test(slice(`${t.text}\n`, t.node.outer));
      if (!t.node || inBrackets) return;
      const holder = applySplices('', parse('').setData({ key: other }));
      const content = slice(holder, (parse(holder).children.at(0) as Node).content);
      const after = t.apply(t.node.setContent(content), [t.content]);
      if (!/!!str/.test(slice(t.text, t.node.outer))) t.expectData(after.body, other);
    }));

  test('a moved child keeps its data, its comments and its tags', () =>
    forTrials((t) => {
      const [first] = childrenOf(t.body);
      if (!first) return;
      const outer = first.excerpt?.(true) as string;
      const [target, data] = [first.kind === 'row' ? '- 1\n' : 'z: 1\n', first.body.data()];
      const text = format === 'yaml' ? target : first.kind === 'row' ? '[1]' : '{"z": 1}';
      const child: NewChild = { kind: first.kind, name: first.name, data, original: { format, outer } };
      t.result = applySplices(text, parse(text).insert(0, [child]));
      t.expectData((parse(t.result).children.at(0) as Node).body, data);
      expect(marksIn(t.result)).toEqual(marksIn(outer));
      expect(marksIn(outer)).toEqual(expect.arrayContaining(marksIn(slice(t.text, first.outer))));
    }));

  test('damaged text parses without a throw', () =>
    forTrials(({ c, text }) => {
      const at = c.below(text.length + 1);
      const damaged = text.slice(0, at) + c.pick('', ...':-[]{}",#&*!?|\t\n\r \\') + text.slice(at + c.below(4));
      const visit = (body: Body): void => {
        const data = body.data();
        expect(body.shape).toBe(Array.isArray(data) ? 'list' : isRecord(data) ? 'record' : 'value');
        for (const { offset } of body.problems) expect(offset).toBeLessThanOrEqual(damaged.length);
        for (const child of childrenOf(body)) {
          expect(child.setContent(slice(damaged, child.content))).toEqual([]);
          visit(child.body);
        }
      };
      visit(parse(damaged));
    }));
});
