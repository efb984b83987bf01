def log = new File(basedir, 'build.log').text
assert log.contains('check:greedy: it consumed the forbidden variable GREETING. Hide it with <deny>GREETING</deny>')
assert log.contains('check:greedy: the forbidden variable GREETING could not be observed, so it is assumed')
assert log.contains('check:loose: it ran at the level none, below the minimum of directory')
assert log.contains('check:loose: it ran at the level none, below the minimum of namespace')
assert log.contains('check:loose: it has no <inputs> or <outputs>')
assert log.contains('check:loose: it asked for TZ')
assert log.contains('check:greedy: it has no manifest')
assert !log.contains('check:late') && !log.contains('check:removed')
