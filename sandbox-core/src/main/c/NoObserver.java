/** Takes the place of build.sh off Linux, where there may be no shell. */
final class NoObserver {
  public static void main(String[] arguments) {
    System.out.println(
        "This is not Linux, so this build has no observer: variables will be assumed, and isolation ends at the directory level.");
  }
}
