// Generates test suites for the benchmarks. Every body in a suite is different, so that caching cannot help.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Built-in commands only, so that a run measures the harness and not the programs under test. */
const COMMANDS = [
  (id: number) => `read line <out-${id % 7}`,
  (id: number) => `test "$name" = "item-${id}"`,
  (id: number) => `test -s out-${id % 7}`,
  (id: number) => `printf "%s\\n" "$name" ${id} >>log`,
  (id: number) => `size=$((\${#name} + ${id}))`,
  (id: number) => `test "\${name#item-}" -eq ${id}`,
  (id: number) => `echo "$name is number ${id}" >label`,
];

const HELPER = `check_item () {
	test_expect_success "item $1 can be read back" "
		name=item-$1 &&
		echo \\"\\$name\\" >item &&
		read line <item &&
		test \\"\\$line\\" = item-$1
	"
}
`;

/** Returns a test definition whose body has `length` commands. */
function definition(id: number, length: number, prerequisite = ''): string {
  const rest = Array.from({ length: length - 2 }, (_, index) => COMMANDS[(id + 3 * index) % COMMANDS.length](id));
  const body = [`name=item-${id}`, `echo "$name" >out-${id % 7}`, ...rest].join(' &&\n\t');
  return `test_expect_success ${prerequisite}'item ${id} is handled' '\n\t${body}\n'\n`;
}

const VARIANTS = {
  /** Bodies of three to six commands. One test in six comes from a helper function, and one has a prerequisite. */
  mixed: {
    preamble: `test_set_prereq READY\n\n${HELPER}`,
    test: (id: number) =>
      id % 6 === 5 ? `check_item ${id}\n` : definition(id, 3 + (id % 4), id % 6 === 2 ? 'READY ' : ''),
  },
  /** Bodies of three or four commands. */
  quick: { preamble: '', test: (id: number) => definition(id, 3 + (id % 2)) },
};

export interface Suite {
  readonly cwd: string;
  readonly names: string[];
}

/** Writes a suite to a new folder in `scratch`. `library` is the shell code that loads each script's test library. */
export function generate(
  scratch: string,
  library: string,
  scripts: number,
  tests: number,
  variant: keyof typeof VARIANTS = 'mixed',
): Suite {
  const { preamble, test } = VARIANTS[variant];
  const cwd = mkdtempSync(join(scratch, 'suite-'));
  const names = Array.from({ length: scripts }, (_, script) => {
    const name = `t${String(script).padStart(4, '0')}-items.sh`;
    const parts = [
      `#!/bin/sh\ntest_description='items, part ${script}'\n${library}\n${preamble}`,
      ...Array.from({ length: tests }, (_, index) => test(script * tests + index)),
      'test_done\n',
    ];
    writeFileSync(join(cwd, name), parts.join('\n'), { mode: 0o755 });
    return name;
  });
  return { cwd, names };
}
