/**
 * A count with its noun: "1 page" or "1,200 pages".
 * @param grouped false leaves out the commas, for a message that programs read as well as people
 */
export function counted(count: number, noun: string, { grouped = true } = {}): string {
  const digits = grouped ? count.toLocaleString('en') : String(count);
  return `${digits} ${noun}${count === 1 ? '' : 's'}`;
}
