import { quote, WikiError } from '../../../errors.js';
import { type Data, fingerprint, isNumeric } from '../data.js';
import { type DataPath, hasMembers, type Key, keyedMembers, type PathSet } from '../data-path.js';
import { isNamingKey, keyedText } from './likeness.js';
import { keyedChildren, type StoredNode, type StoredNodes } from './stored-nodes.js';

/** A scalar, or an empty collection, that is printed from data and so brings no text with it. */
export interface WrittenValue {
  readonly key: Key;
  readonly data: Data;
  /** False if it overwrites a stored value. */
  readonly isNewMember: boolean;
}

/** How many scalars a stored value has, and how many of them are written elsewhere. */
interface Tally {
  scalars: number;
  rewritten: number;
}

/**
 * The last guard for values that were not recognised in their new places. It refuses new data in
 * which a comment, a tag or a special spelling goes while a like value is written elsewhere.
 * Data is compared first, since reading the text of a node costs more.
 */
export class LostTextCheck {
  readonly #written = new ValueSet();
  readonly #newMembers = new ValueSet();

  /**
   * @param moved the stored values that take their text to a new place
   * @param regrouped those of them that were recognised inside a new record or list
   */
  constructor(
    private readonly nodes: StoredNodes,
    written: readonly WrittenValue[],
    private readonly moved: PathSet,
    private readonly regrouped: PathSet | undefined,
  ) {
    for (const { key, data, isNewMember } of written) {
      this.#written.add(key, data);
      if (isNewMember) this.#newMembers.add(key, data);
    }
  }

  /** Checks a member that is taken out, and everything inside it. */
  departed(path: DataPath, data: Data, isOutermost = true): Tally {
    if (this.moved.has(path)) {
      const count = !isOutermost && this.regrouped?.has(path) ? 1 : 0;
      return { scalars: count, rewritten: count };
    }
    if (!hasMembers(data)) {
      this.#checkSpelling(path, data);
      const isAddedElsewhere = (isOutermost || isDistinctive(data)) && this.#newMembers.has(data);
      if (isAddedElsewhere && this.nodes.at(path)?.isAnnotated) throw mayHaveMoved(path);
      return { scalars: 1, rewritten: this.#written.hasUnder(path.at(-1) as Key, data) ? 1 : 0 };
    }

    const tally = { scalars: 0, rewritten: 0 };
    let isNamedElsewhere = false;
    for (const [key, member] of keyedMembers(data)) {
      const inner = this.departed([...path, key], member, false);
      tally.scalars += inner.scalars;
      tally.rewritten += inner.rewritten;
      isNamedElsewhere ||= this.#namesNewRecord(key, member);
    }
    if (isNamedElsewhere || tally.rewritten * 2 > tally.scalars) this.#checkCollection(path);
    return tally;
  }

  /** Checks a scalar that gets another value. Its comment stays with its key, and so is not lost. */
  overwritten(path: DataPath, data: Data): void {
    if (path.length === 0) return;
    this.#checkSpelling(path, data);
    // A record whose name passes to a new record may have moved, and left another in its place.
    if (this.#namesNewRecord(path.at(-1) as Key, data)) this.#checkCollection(path.slice(0, -1));
  }

  #namesNewRecord(key: Key, data: Data): boolean {
    return isNamingKey(key) && !hasMembers(data) && this.#newMembers.hasUnder(key, data);
  }

  #checkSpelling(path: DataPath, data: Data): void {
    const isWrittenElsewhere = isDistinctive(data)
      ? this.#written.has(data)
      : this.#written.hasUnder(path.at(-1) as Key, data);
    if (isWrittenElsewhere && this.nodes.at(path)?.hasSpecialSpelling) throw mayHaveMoved(path);
  }

  /** Refuses if a collection has any such text, beyond that of the members that move out of it. */
  #checkCollection(path: DataPath): void {
    const collection = this.nodes.at(path);
    if (!collection) return;
    let lostAnnotations = annotationsOf(collection);
    const visit = (node: StoredNode, nodePath: DataPath): void => {
      if (node !== collection && this.moved.has(nodePath)) {
        lostAnnotations -= annotationsOf(node);
        return;
      }
      if (node.hasSpecialSpelling) throw mayHaveMoved(path);
      for (const [key, child] of keyedChildren(node.body)) {
        visit(child, [...nodePath, key]);
      }
    };
    visit(collection, path);
    if (lostAnnotations > 0) throw mayHaveMoved(path);
  }
}

/** Scalars, which can be looked up with or without their keys. */
class ValueSet {
  readonly #values = new Set<string>();
  readonly #keyedValues = new Set<string>();

  add(key: Key, data: Data): void {
    this.#values.add(fingerprint(data));
    this.#keyedValues.add(keyedText(key, data));
  }

  has(data: Data): boolean {
    return this.#values.has(fingerprint(data));
  }

  hasUnder(key: Key, data: Data): boolean {
    return this.#keyedValues.has(keyedText(key, data));
  }
}

/** Booleans, null and empty values recur so often that an equal one elsewhere says little. */
const isDistinctive = (data: Data): boolean => isNumeric(data) || (typeof data === 'string' && data !== '');

const annotationsOf = (node: StoredNode): number => node.annotationCount ?? (node.isAnnotated ? 1 : 0);

const mayHaveMoved = (path: DataPath): WikiError =>
  new WikiError(
    'unrepresentable',
    `The new data does not show whether ${quote(path.join('/'))} has moved: a like value appears elsewhere, without its comment, tag or spelling. Use a JSON Patch "move" if it has, or make the two changes in separate edits.`,
  );
