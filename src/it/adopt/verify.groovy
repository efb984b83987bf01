def log = new File(basedir, 'build.log').text
assert new File(basedir, 'order.txt').readLines() == ['own', 'adopted', 'clash']
assert new File(basedir, 'target/sandbox/first.json').text.contains('"isolation": "none"')
assert new File(basedir, 'target/sandbox/second-exec.json').isFile()
assert log.contains('Sandbox: 3 steps')
