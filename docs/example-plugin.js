/**
 * Reports `sleep` in a test, because it makes the test slow or flaky.
 * @type {import('shtest/plugin').PluginFactory}
 */
export default () => ({
  name: 'no-sleep',
  rules: ['no-sleep'],
  inspect(script) {
    const sleeps = script.walk().filter((node) => node.definition && node.command?.name === 'sleep');
    const message = 'wait for the event, not for a time';
    return { findings: sleeps.map((node) => ({ rule: 'no-sleep', message, at: node })) };
  },
});
