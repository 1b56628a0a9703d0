// Makes copies of a suite's tests, each with one match of a pattern taken out, at seeded places.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';

// Tests are cut out by their layout, so that the parser under test has no say in the sample.
const TEST = /^(\t*)test_expect_(?:success|failure) .*(?:(['"])\n(?:.*\n)*?\1\2|<<-?\\?EOT\n(?:.*\n)*?\t*EOT)$/gm;

export function mutator(folder: string, scripts: string[], seed: number) {
  const tests = scripts.flatMap((script) =>
    [...readFileSync(join(folder, script), 'latin1').matchAll(TEST)].map(([text]) => ({ script, text })),
  );

  return (pattern: RegExp, size: number) => {
    const places = tests.flatMap((test) => [...test.text.matchAll(pattern)].map((match) => ({ test, match })));
    const chosen = new Set<number>();
    for (const index of fc.sample(fc.noBias(fc.nat(places.length - 1)), { seed, numRuns: 20 * size }))
      if (chosen.size < size) chosen.add(index);
    return [...chosen].map((index) => {
      const {
        test: { script, text },
        match,
      } = places[index];
      const rest = text.slice(match.index + match[0].length);
      return {
        script,
        original: `${text}\n`,
        text: `${text.slice(0, match.index)}${match[0] === ' &&' && /^ [^#]/.test(rest) ? ';' : ''}${rest}\n`,
      };
    });
  };
}
