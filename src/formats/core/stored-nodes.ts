import type { DataPath, Key } from './data-path.js';
import { type Body, eachChild, type Node } from './node.js';

/** Finds the nodes of a body by the paths of their data. Few edits ask, so nothing is read ahead. */
export class StoredNodes {
  readonly #fieldsByBody = new Map<Body, Map<string, Node>>();

  constructor(private readonly body: Body) {}

  /** The empty path leads to the body itself, which has no node. */
  at(path: DataPath): Node | undefined {
    let node: Node | undefined;
    for (const key of path) {
      node = this.#child(node?.body ?? this.body, key);
      if (!node) return undefined;
    }
    return node;
  }

  #child(body: Body, key: Key): Node | undefined {
    if (typeof key === 'number') return body.children.at(key);
    let fields = this.#fieldsByBody.get(body);
    if (!fields) {
      fields = new Map([...eachChild(body.children)].map((field) => [field.name, field]));
      this.#fieldsByBody.set(body, fields);
    }
    return fields.get(key);
  }
}
