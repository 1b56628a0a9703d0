export const enum Char {
  /** In a decoded test body, the placeholder for an expansion that the script makes before the test runs. */
  Hole = 0,
  Tab = 9,
  Newline = 10,
  Space = 32,
  Bang = 33,
  DoubleQuote = 34,
  Hash = 35,
  Dollar = 36,
  Ampersand = 38,
  Quote = 39,
  OpenParen = 40,
  CloseParen = 41,
  Plus = 43,
  Minus = 45,
  Semicolon = 59,
  Less = 60,
  Equals = 61,
  Greater = 62,
  OpenBracket = 91,
  Backslash = 92,
  Backquote = 96,
  OpenBrace = 123,
  Pipe = 124,
  CloseBrace = 125,
  /** The value that is read after the end of the text. */
  End = 255,
}

/** The bits of an entry in `classes`. */
export const enum Class {
  /** Ends a word. */
  Delimiter = 1,
  /** Starts a quote or an expansion. */
  Quoting = 2,
  Name = 4,
  Digit = 8,
  /** A parameter of one character, such as `$?`. */
  Special = 16,
  /** Starts an extended glob when `(` follows. */
  Glob = 32,
  Equals = 64,
  /** Not plain text between double quotes. */
  Expanding = 128,
}

/** The `Class` bits of each byte. Hot loops index it directly, because V8 only inlines `is` late in a run. */
export const classes = new Uint8Array(Char.End + 1);
classes[Char.End] = Class.Delimiter | Class.Expanding;
for (const [flag, members] of [
  [Class.Delimiter, ' \t\n;&|<>()'],
  [Class.Quoting, '\'"\\$`'],
  [Class.Name, 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789'],
  [Class.Digit, '0123456789'],
  [Class.Special, '@*#?$!-0123456789'],
  [Class.Glob, '?*+@!'],
  [Class.Equals, '='],
  [Class.Expanding, '"\\$`'],
] as const) {
  for (let index = 0; index < members.length; index++) {
    const code = members.charCodeAt(index);
    classes[code] = (classes[code] ?? 0) | flag;
  }
}

export function is(code: number, flags: number): boolean {
  return ((classes[code] ?? 0) & flags) !== 0;
}
