# The hook checks the whole project, since a change to one file can break a grammar that loads it.
- id: lrgen-check
  name: lrgen check
  description: Report errors, warnings and conflicts in grammars.
  language: python
  entry: lrgen check
  args: ["."]
  pass_filenames: false
  files: \.(dcg|fcfg|cfg|pl|pro|lf)$
