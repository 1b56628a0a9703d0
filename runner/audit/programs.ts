import { basename } from 'node:path';

/** Returns the programs under test without duplicates, each as a name or as `$VARIABLE`. Throws for a bad one. */
export function programsOf(given: readonly string[]): string[] {
  return [...new Set(given.map(programOf))];
}

function programOf(given: string): string {
  const variable = /^"?\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})"?$/.exec(given);
  const program = variable ? `$${variable[1] ?? variable[2]}` : basename(given);
  if (!variable && !/^[^\s$.][^\s$]*$/.test(program))
    throw new Error(`--program takes a name, a path, or a variable such as '$PROG', but was given '${given}'`);
  return program;
}

/** Returns the variable's name if the program is given as `$VARIABLE`. */
export function variableOf(program: string): string | undefined {
  return program.startsWith('$') ? program.slice(1) : undefined;
}
