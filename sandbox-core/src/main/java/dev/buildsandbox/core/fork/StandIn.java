package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * What a starter gets in place of its process: a shell that it can wait for and destroy, and
 * streams that lead to us. The shell ends with the code that we send it.
 *
 * @param life ends when the shell does, or has been asked to
 */
public record StandIn(
    OutputStream exitCode,
    InputStream life,
    InputStream input,
    OutputStream out,
    OutputStream err) {
  static final int BROKE_DOWN = 125;
  static final String PROGRAM = "/bin/sh\0";

  /** After TERM the shell waits on, as a process does that has a handler to run. */
  static final String ARGUMENTS =
      "-c\0trap 'exec >&-; read code; exit 143' TERM; read code; exit ${code:-"
          + BROKE_DOWN
          + "}\0";

  public StandIn withInput(InputStream other) {
    return new StandIn(exitCode, life, other, out, err);
  }

  /**
   * Runs the reaction on another thread once the shell is destroyed or ends, for whatever cause.
   */
  void whenGone(Runnable reaction) {
    Workers.start(
        "sandbox-stand-in",
        () -> {
          try (life) {
            life.transferTo(OutputStream.nullOutputStream());
          } catch (IOException e) {
            // It is gone all the same.
          }
          reaction.run();
        });
  }

  /** The JDK stops reading a process's streams when it ends, so they come first. */
  void exit(int code) {
    try (exitCode) {
      out.close();
      err.close();
      exitCode.write((code + "\n").getBytes(US_ASCII));
    } catch (IOException e) {
      // The starter has destroyed it.
    }
  }
}
