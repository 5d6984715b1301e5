import { foldName } from '../../formats/names.js';
import { carryOut } from '../check/carry-out.js';
import type { Place } from '../place.js';
import { requireFreeName } from './add.js';

export function rename(place: Place, parent: Place, name: string): Place {
  const { node, content } = place;
  const splices = node.rename(name);
  if (foldName(name) !== foldName(node.name)) requireFreeName(parent, { kind: node.kind, name });
  return carryOut({ target: place, splices, outcome: { name, content } });
}
