package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.zip.Adler32;
import org.junit.jupiter.api.Test;

class ChecksumTest {
  @Test
  void agreesWithTheJdk() {
    byte[] data = {1, -2, 3, 100, -100};
    Adler32 expected = new Adler32();
    expected.update(data);
    assertEquals(expected.getValue(), Checksum.adler32(data));
  }
}
