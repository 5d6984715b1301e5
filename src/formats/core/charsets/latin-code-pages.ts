/*
 * Turkish, Central European and Baltic text is mostly ASCII, and Windows-1252 reads its other letters as Western ones.
 * It shows itself by spellings that no Western language has. Each pattern here is of a word as Windows-1252 reads it.
 */

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u');

/** The patterns take long to compile and few files need them, so they are not made as the module loads. */
const makeSpellings = (): Readonly<Record<string, RegExp>> => ({
  // The letters ı, ş and ğ read as ý, þ and ð, which Icelandic has too, but not in these places.
  'windows-1254': anyOf(
    /[çüÇÜ].*[ýþðÝÞÐ]|[ýþðÝÞÐ].*[çüÇÜ]/,
    /ý[þð]ý|ýþ|[þð]ý$|ðý|ý\p{L}{1,3}ý|[aeiou]y?[ýÝ]|^Ý(?:st|[zþln])/u,
    /\p{L}þ(?:[klmt]|$)|\p{L}{2}[dklmrst]ý$/u,
    /^(?:[Dd]eði[lþ]|[Dd]eðer|[Þþ]ifre|[Bb]aðlan)/,
  ),
  'windows-1250': anyOf(
    // Polish ł, ą, ż, ś and ć read as ³, ¹, ¿, œ and æ.
    /\p{L}[³¹¿]\p{Ll}|\p{L}{2}¿$|^[£¯]\p{Ll}{2}|œ[æcw]i?(?!\p{L})|[êó][æ³]|^siê$|\p{L}{2}[ai]æ$/u,
    // Czech ř, ě, č and ů read as ø, ì, è and ù. Croatian and Slovene have č too.
    /ø[íá]|^[Pp]ø[ei]|[bdmpvt]ì[jkt]|\p{L}nì$|[èÈ][aáíoýk]|[šžŠŽ].*[èæøìù]|[èæøìùÈ].*[šž]|[áíý].*[ìù]|[ìù].*[áíý]/u,
    // Hungarian ő and ű read as õ and û.
    /[áéíó].*õ(?!e)|õ(?!e).*[áéíó]|\p{L}{2}õ$|[áíóöü].*û|û.*[áíóöü]/u,
    // Romanian ă, ş and ţ read as ã, º and þ.
    /ã[bcdfglmnprt]|[zc]ã$|^ºi$|[aeiou]º[aeit]|[cn]þi[aeiou]|þã/,
  ),
  // The letters ā, ē, ī, š, ž, ė and ų read as â, ç, î, ð, þ, ë and ø.
  'windows-1257': anyOf(
    /^[^äöü]+ç[jlmrst][^äöü]*$|\p{L}{2}â$|î[bdgjk]|â[djk]|[âîûë].*[ðþ]|[ðþÐÞ].*[âîûë]/u,
    /^[ðÐ]\p{Ll}|\p{L}iø$|ë[jd]|\p{L}þd/u,
  ),
});

let spellings: Readonly<Record<string, RegExp>> | undefined;

/** A name from abroad, or a rare Western word, must not cast doubt on a long text. */
const leastShare = 0.1;

/**
 * The name of the Latin code page, other than Windows-1252, that some words seem to be in.
 * @param words those that have a character beyond ASCII, as Windows-1252 reads them
 */
export function otherLatinCodePage(words: readonly string[]): string | undefined {
  const bare = words.flatMap((word) => word.match(/[\p{L}³¹¿£¯]+/gu) ?? []).filter((word) => /\P{ASCII}/u.test(word));
  spellings ??= makeSpellings();
  let likeliest: string | undefined;
  let most = 0;
  for (const [name, pattern] of Object.entries(spellings)) {
    const count = bare.filter((word) => pattern.test(word)).length;
    if (count <= most) continue;
    likeliest = name;
    most = count;
  }
  return most >= bare.length * leastShare ? likeliest : undefined;
}
