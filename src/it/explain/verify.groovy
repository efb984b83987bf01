def log = new File(basedir, 'build.log').text
assert log =~ /greet: would run:\s+first run/
assert log.contains('greet: up-to-date, and would not run')
assert log =~ /greet: would run:\s+variable GREETING changed/
assert log =~ /variable GREETING +sha256:\w{12} +sha256:\w{12}/
assert log.contains("unknown step 'gret'. Did you mean 'greet'?")
assert new File(basedir, 'target/out.txt').text == 'hi one\n'
