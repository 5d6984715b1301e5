/*
 * No page name has a part that starts with a dot, which is what keeps dot files from every server. Where the local
 * command opens a dot file, it puts a mark before the dot. The mark is a noncharacter, which Unicode sets aside for a
 * program's internal use.
 */

const mark = '\uFDD0';

/** The page name for a path that may have dot files or dot folders in it. `.` and `..` stay, and so are refused. */
export const markDotFiles = (path: string): string => path.replace(/(?<=^|\/)(?=\.)(?!\.\.?(?:\/|$))/g, mark);

export const unmarkDotFiles = (text: string): string => text.replaceAll(`${mark}.`, '.');
