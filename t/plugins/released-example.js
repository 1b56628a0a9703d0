/**
 * A test that sleeps is slow on a good day and flaky on a bad one.
 * @type {import('shtest/plugin').PluginFactory}
 */
export default function noSleep(settings) {
  const severity = settings.rules['no-sleep'] ?? 'error';
  return {
    name: 'no-sleep',
    rules: ['no-sleep'],
    inspect(script, definitions) {
      if (severity === 'off') return {};
      const findings = definitions.flatMap((definition) =>
        definition.body.text.split('\n').flatMap((text, index) => {
          const offset = text.search(/\bsleep \d/);
          const column = offset + (index === 0 ? definition.body.column : 1);
          const at = { file: definition.at.file, line: definition.body.line + index, column };
          return offset >= 0
            ? { rule: 'no-sleep', severity, message: 'wait for the event, not for a time', at, definition }
            : [];
        }),
      );
      return { findings };
    },
  };
}
