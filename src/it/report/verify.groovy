def log = new File(basedir, 'build.log').text
def json = new File(basedir, 'target/sandbox-report/report.json').text
assert json.contains('"com.example:good:step"') && json.contains('"outcome": "failed"')
assert new File(basedir, 'target/sandbox-report/index.html').text.contains('com.example:bad:step')
assert log.count('The report of 2 steps') == 1
assert log =~ / failed +1[^\n]*\n[^\n]* executed +1[^\n]*\n[^\n]*Sandbox: 2 steps/
assert log =~ /(good|bad):step.* not cached: no inputs or outputs/
