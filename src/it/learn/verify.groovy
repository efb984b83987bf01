def log = new File(basedir, 'build.log').text
assert log.contains('<input>pages/**/*.md</input>') || log.contains('<input>pages/*.md</input>')
assert log.contains('<output>target/site</output>')
assert log.contains('<allow>TITLE</allow>')
assert !new File(basedir, 'target/site').exists()
assert log.contains('learn:upload: left out') && log.contains('off: is skipped')
