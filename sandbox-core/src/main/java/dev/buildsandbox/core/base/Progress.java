package dev.buildsandbox.core.base;

import java.io.InputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Reports long work now and then, and short work never. Threads may share one. */
public final class Progress {

  private final Reporter reporter;
  private final String activity;
  private final long intervalNanos;
  private long nextReport;
  private long files;
  private long bytes;

  public Progress(Reporter reporter, String activity) {
    this.reporter = reporter;
    this.activity = activity;
    this.intervalNanos = (reporter.isInteractive() ? 2 : 10) * 1_000_000_000L;
    this.nextReport = System.nanoTime() + intervalNanos;
  }

  /** Counts the bytes that are read, so that one large file shows progress too. */
  public InputStream watching(InputStream source) {
    return new ProxyInputStream(source) {
      @Override
      protected void afterRead(int count) {
        advance(0, Math.max(0, count));
      }
    };
  }

  public synchronized void advance(int moreFiles, long moreBytes) {
    files += moreFiles;
    bytes += moreBytes;
    long now = System.nanoTime();
    if (now - nextReport > 0) {
      nextReport = now + intervalNanos;
      String text =
          activity + ": " + Words.count(files, "file") + ", " + Words.size(bytes) + " so far";
      reporter.tell(new Reporter.Line(Reporter.Line.Kind.PROGRESS, false, "", text));
    }
  }
}
