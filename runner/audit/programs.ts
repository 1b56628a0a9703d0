import { basename } from 'node:path';

/** The programs under test, each as a name or as `$VARIABLE`. */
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

export function variableOf(program: string): string | undefined {
  return program.startsWith('$') ? program.slice(1) : undefined;
}
