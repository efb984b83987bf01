package dev.buildsandbox.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One test that starts Spring Boot and uses Mockito, with JaCoCo. It loads many classes in little
 * time.
 */
record SpringSuite(Path scratch) {
  private static final String POM =
      """
      <parent>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-starter-parent</artifactId>
        <version>4.0.3</version>
      </parent>
      <dependencies><dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-starter-test</artifactId>
      </dependency></dependencies>
      <build><plugins><plugin>
        <groupId>org.jacoco</groupId>
        <artifactId>jacoco-maven-plugin</artifactId>
        <version>0.8.14</version>
        <executions><execution><goals><goal>prepare-agent</goal></goals></execution></executions>
      </plugin></plugins></build>
      """;

  private static final String APPLICATION =
      """
      package shop;
      @org.springframework.boot.autoconfigure.SpringBootApplication
      public class Shop { long price() { return %dL; } }
      """;

  private static final String TEST =
      """
      package shop;
      @org.springframework.boot.test.context.SpringBootTest
      class ShopTest {
        @org.junit.jupiter.api.Test void sells(@org.springframework.beans.factory.annotation.Autowired Shop shop) {
          org.junit.jupiter.api.Assertions.assertNotEquals(shop.price(), org.mockito.Mockito.mock(Shop.class).price());
        }
      }
      """;

  void miss() throws IOException {
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender contender : TestSuite.contenders(scratch, "sandbox.adopt.tests").subList(0, 2)) {
      contender.write("pom.xml", Contender.pom("shop", POM));
      contender.write("src/test/java/shop/ShopTest.java", TEST);
      buildAfterEdit(contender);
      builds.add(() -> buildAfterEdit(contender));
    }
    TestSuite.printRow("A class changed, so a test with Spring Boot runs", Samples.inTurns(builds));
  }

  private static double buildAfterEdit(Contender contender) throws IOException {
    contender.write("src/main/java/shop/Shop.java", APPLICATION.formatted(System.nanoTime()));
    return contender.build("Tests run: 1");
  }
}
