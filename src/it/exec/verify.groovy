def log = new File(basedir, 'build.log').text
assert log.findAll(/join: ([a-z-]+) in/) { it[1] } == ['executed', 'up-to-date', 'from-cache', 'executed']
// Maven 4 logs what a plugin prints.
assert log.findAll(/(?m)^(\[INFO] \[stdout] )?joining$/).size() == 3 : 'two runs and one replay'
assert log.contains('(variable GREETING changed)')
assert new File(basedir, 'app/target/out.txt').text == 'hello!\nschema\n'
assert new File(basedir, 'app/target/sandbox/join.json').text.contains('"path": "api/schema.txt"')
