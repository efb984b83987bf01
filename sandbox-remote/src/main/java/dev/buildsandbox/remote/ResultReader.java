package dev.buildsandbox.remote;

import com.google.protobuf.ByteString;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.remote.api.Reapi;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the outputs that a server reports. The engine checks their paths. */
final class ResultReader {

  private static final int MAX_DEPTH = 512;
  private static final long MAX_TREE_BYTES = 256L * 1024 * 1024;

  private final RemoteStore server;
  private final BlobStore store;
  private final List<Entry> outputs;

  ResultReader(RemoteStore server, BlobStore store, List<Entry> outputs) {
    this.server = server;
    this.store = store;
    this.outputs = outputs;
  }

  RemoteExecutor.Response read(Reapi.ExecuteResponse response) throws IOException {
    Reapi.ActionResult result = response.getResult();
    for (Reapi.FileNode file : result.getOutputFilesList()) {
      addFile(file.getName(), file);
    }
    // A server may list a link in the new field and in an old one.
    Stream.of(
            result.getOutputSymlinksList(),
            result.getOutputFileSymlinksList(),
            result.getOutputDirectorySymlinksList())
        .flatMap(List::stream)
        .distinct()
        .forEach(link -> outputs.add(Entry.link(link.getName(), link.getTarget())));
    for (Reapi.OutputDirectory directory : result.getOutputDirectoriesList()) {
      addTree(directory.getPath(), Messages.toBlob(directory.getTreeDigest()));
    }
    return new RemoteExecutor.Response(
        result.getExitCode(),
        response.getStatus().getCode() != 0,
        response.getCachedResult(),
        outputs,
        log(result.getStdoutRaw(), result.getStdoutDigest()),
        log(result.getStderrRaw(), result.getStderrDigest()),
        response.getMessage());
  }

  private void addTree(String path, Blob blob) throws IOException {
    if (blob.size() > MAX_TREE_BYTES) {
      throw RemoteFault.wrong("a list of outputs of " + Words.size(blob.size()));
    }
    server.fetch(List.of(blob), store, Reporter.SILENT);
    Reapi.Tree tree =
        Reapi.Tree.parseFrom(
            blob.size() == 0 ? new byte[0] : Files.readAllBytes(store.pathOf(blob.digest())));
    Map<Blob, ByteString> directories =
        new HashMap<>(Map.of(Blob.of(new byte[0]), ByteString.EMPTY));
    tree.getChildrenList().forEach(child -> directories.put(Blob.of(child.toByteArray()), child));
    addDirectory(path, tree.getRoot(), directories, 0);
  }

  private void addDirectory(
      String path, @Nullable ByteString encoded, Map<Blob, ByteString> directories, int depth)
      throws IOException {
    if (encoded == null || depth > MAX_DEPTH) {
      throw RemoteFault.wrong("a tree of outputs that is not whole");
    }
    Reapi.Directory directory = Reapi.Directory.parseFrom(encoded);
    int before = outputs.size();
    for (Reapi.FileNode file : directory.getFilesList()) {
      addFile(path + "/" + file.getName(), file);
    }
    directory
        .getSymlinksList()
        .forEach(link -> outputs.add(Entry.link(path + "/" + link.getName(), link.getTarget())));
    for (Reapi.DirectoryNode child : directory.getDirectoriesList()) {
      addDirectory(
          path + "/" + child.getName(),
          directories.get(Messages.toBlob(child.getDigest())),
          directories,
          depth + 1);
    }
    if (outputs.size() == before) {
      outputs.add(Entry.directory(path));
    }
    Entry.requireWithinLimit(outputs.size(), "output");
  }

  private void addFile(String path, Reapi.FileNode file) throws RemoteFault {
    Blob blob = Messages.toBlob(file.getDigest());
    outputs.add(Entry.file(path, blob.digest(), blob.size(), file.getIsExecutable()));
  }

  private Blob log(ByteString inline, Reapi.Digest digest) throws IOException {
    return inline.isEmpty()
        ? Messages.toBlob(digest)
        : CheckedTransfer.receive(Blob.of(inline.toByteArray()), inline.newInput(), store);
  }
}
