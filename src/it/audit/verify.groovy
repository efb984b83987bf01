def log = new File(basedir, 'build.log').text
assert log.contains('steady: reproducible')
assert log.contains("target/stamp.txt: first at byte 12, line 2: 'build 7', then 'build 71'")
assert !new File(basedir, 'target/out.txt').exists()
