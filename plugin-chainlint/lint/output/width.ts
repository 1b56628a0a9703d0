import { eastAsianWidth } from 'get-east-asian-width';

/** The cells that text takes on a terminal, a code point at a time, as wcwidth counts them. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    if (code < 0x300) width++;
    else if (!/[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u.test(character)) width += eastAsianWidth(code);
  }
  return width;
}
