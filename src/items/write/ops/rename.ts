import { foldName } from '../../../formats/core/names.js';
import type { NodePath } from '../../model/node-path.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { requireFreeName } from './add.js';

export function rename(target: NodePath, parent: NodePath, name: string): NodePath {
  const { node, content } = target;
  const splices = node.rename(name);
  if (foldName(name) !== foldName(node.name)) requireFreeName(parent, { kind: node.kind, name });
  // The parts of an item may repeat its name, so there it is the data that must stay the same.
  const outcome = node.parts ? { name, data: target.body.data() } : { name, content };
  return applyAndVerify({ target, splices, outcome });
}
