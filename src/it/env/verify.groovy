def log = new File(basedir, 'build.log').text
assert log =~ /GREETING +property +allow GREETING\|PLAIN +(read|assumed) +hi/
assert log =~ /API_TOKEN +process +secret API_TOKEN +\w+ +\(secret\)/
assert log =~ /USER +sandbox +base safe +\w+ +sandbox/
assert !log.contains('unshown') && !log.contains('planted-value')
