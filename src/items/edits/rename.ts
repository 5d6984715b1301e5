import { foldName } from '../../formats/names.js';
import { spliceExactly } from '../check.js';
import type { Place } from '../place.js';
import { requireFreeName } from './add.js';

export function rename(place: Place, parent: Place, name: string): Place {
  const { node, content } = place;
  const splices = node.rename(name);
  if (foldName(name) !== foldName(node.name)) requireFreeName(parent, { kind: node.kind, name });
  return spliceExactly(place, splices, { name, content });
}
