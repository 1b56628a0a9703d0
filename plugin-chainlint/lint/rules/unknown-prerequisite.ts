import { OPT_OUT, type TestDefinition } from '../../script/find.js';
import { maySet, nearestName, settableNames } from '../../script/prerequisites.js';
import { completeScope } from '../../script/complete-scope.js';
import { valueOf } from '../../script/words.js';
import type { Call, Span } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const unknown = (name: string, negated: boolean, meant: string | undefined): Message => ({
  text: `nothing sets '${name}'`,
  advice: `${negated ? 'so this condition is always true' : 'so the code that needs it never runs'}; ${meant ? `write '${meant}', or ` : ''}set it with test_set_prereq or test_lazy_prereq`,
});

const HAVE_PREREQ = 'test_have_prereq';

export const unknownPrerequisite: Rule = {
  name: 'unknown-prerequisite',
  level: 'warn',
  summary: 'Nothing in the script or in the files that it sources sets a prerequisite.',
  commands: [HAVE_PREREQ],
  checkCall(code, call) {
    if (code.definition) checkArguments(code, call);
  },
  checkFile(code) {
    const { file, scope } = code;
    if (file !== scope.script) return;
    file.definitions.forEach((definition) => {
      const { prerequisites, unchecked, wrapped } = definition;
      if (prerequisites && !unchecked && !wrapped) check(code, prerequisites.text, prerequisites, definition);
    });
    for (const call of file.callsByName.get(HAVE_PREREQ) ?? [])
      if ((call.words[0] ?? call).start < file.reach) checkArguments(code, call);
  },
};

function checkArguments(code: Code, { words }: Call): void {
  for (const word of words.slice(1)) check(code, valueOf(code.tree.text, word), word, undefined);
}

function check(code: Code, list: string, { start, end }: Span, definition: TestDefinition | undefined): void {
  for (const listed of list.split(/[, ]/)) {
    const negated = listed.startsWith('!');
    const name = negated ? listed.slice(1) : listed;
    if (!/^\w+$/.test(name) || name === OPT_OUT || maySet(code.scope, name)) continue;
    // A test of the library's own handling of prerequisites leaves one unset on purpose.
    if (/prereq/i.test((definition ?? code.definition)?.title.text ?? '')) continue;
    const scope = completeScope(code);
    if (!scope || maySet(scope, name)) continue;
    code.report({
      start,
      end,
      message: unknown(name, negated, nearestName(name, settableNames(scope))),
      ...(definition && { definition }),
    });
  }
}
