import { spliceExactly } from '../check.js';
import type { Place } from '../place.js';
import type { Snapshot } from '../snapshot.js';
import { setContent } from './set.js';

/** A cell belongs to its column, so removing one clears it. */
export function remove(place: Place, parent: Place): Snapshot {
  if (parent.body.format === 'moin_table_row') return setContent(place, '').snapshot;
  const { index } = place;
  return spliceExactly(parent, parent.body.remove([index]), { children: { index, removed: 1, added: [] } }).snapshot;
}
