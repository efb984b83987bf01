def log = new File(basedir, 'build.log').text
assert log =~ /namespace +(works|does not work)/
assert log =~ /directory +works/
assert log =~ /sandbox.cache.maxSize +2GB +\S*sandbox.properties/
assert log =~ /sandbox.home +\S+ +the variable MAVEN_SANDBOX_HOME/
assert log =~ /cache +[\d.]+ \w*B/
assert log.contains('Globs that are taken out of the inputs')
