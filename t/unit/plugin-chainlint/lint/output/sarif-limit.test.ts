import t from 'tap';
import { sarifFormat } from '../../../../../plugin-chainlint/lint/output/sarif.js';

t.test('SARIF with more results than GitHub accepts comes with a warning', async (t) => {
  t.equal(sarifFormat.warning({ errors: 24_999, warnings: 1 }), undefined);
  t.match(sarifFormat.warning({ errors: 24_999, warnings: 2 }), /25001 results, and GitHub rejects more than 25000/);
});
