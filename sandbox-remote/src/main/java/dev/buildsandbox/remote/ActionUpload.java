package dev.buildsandbox.remote;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.staging.PlanAgainException;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.remote.api.Reapi;
import java.io.IOException;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.TreeMap;

/** A command and its tree of inputs, as the messages that a server wants. */
final class ActionUpload {
  private final RemoteExecutor.Request request;
  private final Messages messages = new Messages();
  private final Reapi.Digest digest;

  ActionUpload(RemoteExecutor.Request request) {
    this.request = request;
    Reapi.Platform platform =
        Reapi.Platform.newBuilder()
            .addAllProperties(Messages.sortedPairs(request.platform()))
            .build();
    Reapi.Command.Builder command =
        Reapi.Command.newBuilder()
            .addAllArguments(request.arguments())
            .addAllEnvironmentVariables(Messages.sortedPairs(request.environment()))
            .setPlatform(platform);
    for (Output output :
        request.outputs().stream()
            .sorted(Comparator.comparing(Output::path, Messages::compare))
            .toList()) {
      // Older servers know only the two lists by kind.
      (output.directory()
              ? command.addOutputDirectories(output.path())
              : command.addOutputFiles(output.path()))
          .addOutputPaths(output.path());
    }
    Reapi.Action.Builder action =
        Reapi.Action.newBuilder()
            .setCommandDigest(messages.add(command.build()))
            .setInputRootDigest(add(inputTree()))
            .setPlatform(platform)
            .setDoNotCache(!request.cacheable());
    long millis = request.timeoutMillis();
    if (millis > 0) {
      action.setTimeout(
          Reapi.Duration.newBuilder()
              .setSeconds(millis / 1000)
              .setNanos((int) (millis % 1000 * 1_000_000)));
    }
    this.digest = messages.add(action.build());
  }

  Reapi.Digest digest() {
    return digest;
  }

  void uploadTo(RemoteStore store, Progress progress) throws IOException {
    try {
      store.upload(messages.contents(), progress);
    } catch (CheckedTransfer.ContentChanged e) {
      throw PlanAgainException.inputChanged(
          request.inputs().keySet().stream()
              .filter(input -> Blob.of(input).equals(e.blob()))
              .map(Entry::path)
              .findFirst()
              .orElse(""));
    }
  }

  private Folder inputTree() {
    Folder root = new Folder();
    for (Entry input : request.inputs().keySet()) {

      Folder folder = root;
      for (String name : Words.split(input.nearestDirectory(), "/")) {
        folder = folder.folders.computeIfAbsent(name, absent -> new Folder());
      }
      if (!input.isDirectory()) {
        folder.entries.put(input.path().substring(input.path().lastIndexOf('/') + 1), input);
      }
    }
    return root;
  }

  private Reapi.Digest add(Folder folder) {
    Reapi.Directory.Builder directory = Reapi.Directory.newBuilder();
    folder.folders.forEach(
        (name, child) ->
            directory.addDirectories(
                Reapi.DirectoryNode.newBuilder().setName(name).setDigest(add(child))));
    folder.entries.forEach(
        (name, entry) -> {
          if (entry.isFile()) {
            directory.addFiles(
                Reapi.FileNode.newBuilder()
                    .setName(name)
                    .setIsExecutable(entry.executable())
                    .setDigest(
                        messages.add(
                            Blob.of(entry),
                            Content.of(requireNonNull(request.inputs().get(entry))))));
          } else {
            directory.addSymlinks(
                Reapi.SymlinkNode.newBuilder().setName(name).setTarget(entry.link()));
          }
        });
    return messages.add(directory.build());
  }

  private static final class Folder {
    final SortedMap<String, Folder> folders = new TreeMap<>(Messages::compare);
    final SortedMap<String, Entry> entries = new TreeMap<>(Messages::compare);
  }
}
