import type { Data } from '../data.js';
import type { DataPath, Key } from '../data-path.js';

/** The part of a `Body` that tracing reads. A body takes origins, so this folder cannot import it. */
export interface StoredBody {
  readonly children: { readonly length: number; at(index: number): StoredNode | undefined };
  data(): Data;
}

/** The part of a `Node` that tracing reads. */
export interface StoredNode {
  readonly kind: string;
  readonly name: string;
  readonly body: StoredBody;
  readonly isAnnotated?: boolean;
  readonly annotationCount?: number;
  readonly hasSpecialSpelling?: boolean;
}

/** The children of a body, each with the key or position that it has in data. */
export function* keyedChildren({ children }: StoredBody): Generator<[Key, StoredNode]> {
  for (let index = 0; index < children.length; index += 1) {
    const child = children.at(index) as StoredNode;
    yield [child.kind === 'row' ? index : child.name, child];
  }
}

/** Finds the nodes of a body by the paths of their data. Few edits ask, so nothing is read ahead. */
export class StoredNodes {
  readonly #fieldsByBody = new Map<StoredBody, Map<Key, StoredNode>>();

  constructor(private readonly body: StoredBody) {}

  /** The empty path leads to the body itself, which has no node. */
  at(path: DataPath): StoredNode | undefined {
    let node: StoredNode | undefined;
    for (const key of path) {
      node = this.#child(node?.body ?? this.body, key);
      if (!node) return undefined;
    }
    return node;
  }

  #child(body: StoredBody, key: Key): StoredNode | undefined {
    if (typeof key === 'number') return body.children.at(key);
    let fields = this.#fieldsByBody.get(body);
    if (!fields) {
      fields = new Map(keyedChildren(body));
      this.#fieldsByBody.set(body, fields);
    }
    return fields.get(key);
  }
}
