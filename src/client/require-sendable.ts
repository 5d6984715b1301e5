import { quote, WikiError } from '../errors.js';

/**
 * Refuses what JSON would turn into null or `{}` in silence, such as `NaN` or a `Map`, as the library does. In a merge
 * patch, that null would remove a key.
 */
export function requireSendable(body: unknown): void {
  JSON.stringify(body, (_key, value: unknown) => {
    if (typeof value === 'bigint') return 0;
    const isLostNumber = typeof value === 'number' && !Number.isFinite(value);
    const isLostObject = value instanceof Object && Symbol.toStringTag in value;
    if (!isLostNumber && !isLostObject) return value;
    const advice = 'Data is made of strings, finite numbers, booleans, null, lists and plain objects.';
    throw new WikiError('unrepresentable', `${quote(String(value))} is not data. ${advice}`);
  });
}
