def log = new File(basedir, 'build.log').text
assert log.contains('inside in.txt target')
assert new File(basedir, 'in.txt').text == 'one\n'
