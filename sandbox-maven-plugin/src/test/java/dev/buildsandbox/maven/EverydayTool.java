package dev.buildsandbox.maven;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A small project of one tool.
 *
 * @param setUp what is done once, before any build
 * @param commands one for each execution
 * @param source the file that is edited, by replacing the word "first"
 * @param varying matches the paths that differ between two plain builds too, and the tool's own
 *     cache
 */
record EverydayTool(
    String name,
    List<String> programs,
    String setUp,
    List<String> commands,
    String source,
    Map<String, String> files,
    String varying) {
  private static final String NOTHING = "";
  private static final String C = "int main() { __builtin_puts(\"first\"); }";
  private static final String JS = "export const word = 'first'\nconsole.log( word )\n";

  static final List<EverydayTool> ALL =
      List.of(
          new EverydayTool(
              "make",
              List.of("make", "cc"),
              "true",
              List.of("make"),
              "app.c",
              Map.of(
                  "app.c",
                  C,
                  "Makefile",
                  "target/app: app.c\n\tmkdir -p target; cc -MD -o $@ $<\n-include target/*.d"),
              NOTHING),
          new EverydayTool(
              "cmake",
              List.of("cmake", "make", "cc"),
              "true",
              List.of("cmake -S . -B target/b", "cmake --build target/b"),
              "app.c",
              Map.of(
                  "app.c",
                  C,
                  "CMakeLists.txt",
                  "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(app app.c)"),
              ".*/CMake(Output|ConfigureLog)\\.\\w+"),
          node(
              "vite",
              "vite@5.4.11",
              List.of("npm ci", "npm run build"),
              "vite build --outDir target/site",
              Map.of("index.html", "<script type=module src=./src/index.js></script>")),
          node(
              "webpack",
              "webpack@5.97.1 webpack-cli@5.1.4",
              List.of("npm ci", "npm run build"),
              "webpack --mode production -o target/site",
              Map.of()),
          node(
              "tsc",
              "typescript@5.7.2",
              List.of("npm run build"),
              "tsc",
              Map.of(
                  "tsconfig.json",
                  "{\"compilerOptions\": {\"allowJs\": true, \"incremental\": true, \"outDir\": \"target/js\"}, \"include\": [\"src\"]}")),
          node(
              "vitest",
              "vitest@2.1.8",
              List.of("npm run build"),
              "vitest run",
              Map.of(
                  "src/index.test.js",
                  "import {test, expect} from 'vitest'\nimport {word} from './index.js'\ntest('word', () => expect(word).toBeTruthy())")),
          node(
              "eslint",
              "eslint@9.17.0",
              List.of("npm run build"),
              "eslint --cache --fix src",
              Map.of("eslint.config.mjs", "export default [{rules: {semi: 'error'}}]")),
          node(
              "prettier",
              "prettier@3.4.2",
              List.of("npm run build"),
              "prettier --cache --write src",
              Map.of()),
          new EverydayTool(
              "pip",
              List.of("python3"),
              "true",
              List.of(
                  "mkdir -p target; cd lib; python3 -m zipfile -c ../target/lib-1-py3-none-any.whl *",
                  "test -e target/venv/bin/pip || python3 -m venv target/venv",
                  "target/venv/bin/pip install --disable-pip-version-check --no-index --force-reinstall target/*.whl"),
              "lib/lib.py",
              Map.of(
                  "lib/lib.py", "WORD = 'first'",
                  "lib/lib-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: lib\nVersion: 1\n",
                  "lib/lib-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
                  "lib/lib-1.dist-info/RECORD", ""),
              ".*(/__pycache__.*|\\.whl|/lib-1.dist-info/(RECORD|direct_url.json))"),
          new EverydayTool(
              "cargo",
              List.of("cargo"),
              "true",
              List.of("cargo build --offline"),
              "src/main.rs",
              Map.of(
                  "src/main.rs",
                  "fn main() { println!(\"first\"); }",
                  "Cargo.toml",
                  "[package]\nname = \"app\"\nversion = \"0.1.0\"\nedition = \"2021\""),
              "target/(debug/(incremental|\\.fingerprint)/.*|\\.rustc_info.json)"),
          new EverydayTool(
              "go",
              List.of("go"),
              "true",
              List.of("go build -o target/app ."),
              "main.go",
              Map.of(
                  "main.go",
                  "package main\nfunc main() { println(\"first\") }",
                  "go.mod",
                  "module app\ngo 1.19"),
              NOTHING));

  private static EverydayTool node(
      String name,
      String packages,
      List<String> commands,
      String script,
      Map<String, String> more) {
    Map<String, String> files = new HashMap<>(more);
    files.put("src/index.js", JS);
    files.put("package.json", "{\"name\": \"app\", \"scripts\": {\"build\": \"" + script + "\"}}");
    return new EverydayTool(
        name,
        List.of("npm"),
        "npm install --no-audit " + packages,
        commands,
        "src/index.js",
        files,
        "\\.eslintcache|node_modules/\\.(cache|vite)(/.*)?");
  }

  /** The build in which no step runs. cmake's two steps each undo some of the other's work. */
  int settlesBy() {
    return name.equals("cmake") ? 4 : 3;
  }

  @Override
  public String toString() {
    return name;
  }
}
