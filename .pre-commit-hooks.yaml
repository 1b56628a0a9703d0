- id: shtest-lint
  name: shtest lint
  description: Finds the commands of a shell test whose failure cannot fail it.
  entry: shtest lint --format=caret
  language: node
  files: '(^|/)(t[0-9][^/]*\.sh|[^/.][^/]*\.t)$'
  # One process reports a file that several scripts source only once.
  require_serial: true
