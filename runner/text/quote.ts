/** Returns one word that a shell reads back as `text`. */
export function quote(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Returns the shell command that has these words, quoted where necessary. */
export function commandText(words: readonly string[]): string {
  return words.map(quote).join(' ');
}
