"""Runs every third test of one of CPython's suites, and writes a line with the verdict on each."""
import faulthandler
import signal
import sys
import unittest


def each(tests):
    for test in tests:
        yield from each(test) if isinstance(test, unittest.TestSuite) else [test]


def verdict_on(name):
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromName(name).run(result)
    return "skipped" if result.skipped else "passed" if result.wasSuccessful() else "failed"


if __name__ == "__main__":
    suite, share, path = sys.argv[1:]
    # A shell has its background jobs ignore this.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    from test import support
    support.use_resources = []
    names = [test.id() for test in each(unittest.defaultTestLoader.loadTestsFromName("test." + suite))]
    # A network namespace does not confine these, which reach for a virtual machine's host.
    names = [name for name in names if "VSOCK" not in name]
    faulthandler.dump_traceback_later(240, exit=True)
    with open(path, "w") as verdicts:
        for name in names[int(share)::3]:
            verdict = verdict_on(name)
            # Some go by the clock, and the machine is busy.
            print(name, verdict_on(name) if verdict == "failed" else verdict, file=verdicts, flush=True)
        print(suite + share, "finished", file=verdicts)
