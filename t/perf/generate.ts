// Writes suites whose tests are shaped like real ones. No two bodies are alike, in a script or across a suite.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Only the shell's own commands, so that a run's time is the harness's and not that of the programs under test. */
const LINKS = [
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

/** One test in six comes from the helper and one has a prerequisite. The rest of the chain has one to four links. */
function definition(id: number): string {
  if (id % 6 === 5) return `check_item ${id}\n`;
  const rest = Array.from({ length: 1 + (id % 4) }, (_, index) => LINKS[(id + 3 * index) % LINKS.length](id));
  const body = [`name=item-${id}`, `echo "$name" >out-${id % 7}`, ...rest].join(' &&\n\t');
  return `test_expect_success ${id % 6 === 2 ? 'READY ' : ''}'item ${id} is handled' '\n\t${body}\n'\n`;
}

export interface Suite {
  readonly cwd: string;
  readonly names: string[];
}

/** A new folder in `scratch`, whose scripts each get their library by the lines `library`. */
export function generate(scratch: string, library: string, scripts: number, tests: number): Suite {
  const cwd = mkdtempSync(join(scratch, 'suite-'));
  const names = Array.from({ length: scripts }, (_, script) => {
    const name = `t${String(script).padStart(4, '0')}-items.sh`;
    const parts = [
      `#!/bin/sh\ntest_description='items, part ${script}'\n${library}\ntest_set_prereq READY\n`,
      HELPER,
      ...Array.from({ length: tests }, (_, index) => definition(script * tests + index)),
      'test_done\n',
    ];
    writeFileSync(join(cwd, name), parts.join('\n'), { mode: 0o755 });
    return name;
  });
  return { cwd, names };
}
