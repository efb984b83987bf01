// A manifest that is left from a step which the POM no longer has.
new File(basedir, 'target/sandbox').mkdirs()
new File(basedir, 'target/sandbox/removed.json').text = '{}'
true
