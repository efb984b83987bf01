package example;

/** Adler-32, computed in C. */
public final class Checksum {
  static {
    System.loadLibrary("checksum");
  }

  private Checksum() {}

  public static native long adler32(byte[] data);
}
