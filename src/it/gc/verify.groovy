def log = new File(basedir, 'build.log').text
assert log.contains('Verified every blob. Dropped 0 damaged files.')
assert log =~ /holds \S+ \S+ of 0 B, with 0 results/
assert log.contains('1 result, and 1 of the sandboxes and images')
