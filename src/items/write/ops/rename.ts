import { foldName } from '../../../formats/core/names.js';
import type { NodePath } from '../../model/node-path.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { requireFreeName } from './add.js';

export function rename(target: NodePath, parent: NodePath, name: string): NodePath {
  const { node, content } = target;
  const splices = node.rename(name);
  if (foldName(name) !== foldName(node.name)) requireFreeName(parent, { kind: node.kind, name });
  return applyAndVerify({ target, splices, outcome: { name, content } });
}
