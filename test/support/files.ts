/** A picture of one pixel. */
export const png = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

/** The same picture with other bytes. What follows its end would be a field, a word and a link in markup. */
export const otherPng = Buffer.concat([png, Buffer.from('\n; secret: needle [[Nowhere]]\n')]);
