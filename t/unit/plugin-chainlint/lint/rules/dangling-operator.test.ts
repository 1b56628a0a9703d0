import t from 'tap';
import { checkBodies, checkScripts } from '../../cases.js';

checkBodies(t, 'dangling-operator', {
  'reports an operator at the end of a body': 'a &&\nb &&⚑\n# nothing',
  'reports an operator before a closing bracket or keyword':
    '(a ||⚑) && { a |⚑\n} && if a &&⚑ then b; fi && case x in x) a &&⚑ ;; esac',
  'reports an operator before another operator': 'a &&⚑\n&& b',
  'a command may follow after comments and here-docs': 'cat <<EOF &&\nEOF\n\n# why\nb |\n\nc',
  'a body may end in the background': 'a &',
});

checkScripts(t, 'dangling-operator', {
  'reports an operator at the end of a script': 'a &&⚑\n',
  'an expansion may be the command': 'test_expect_success t "a && $rest"',
});
