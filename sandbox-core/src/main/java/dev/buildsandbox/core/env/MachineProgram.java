package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Words;
import java.util.Optional;
import java.util.stream.Stream;

/** The programs whose result comes from the machine or the moment, and not from files. */
public enum MachineProgram {
  // These give the same answer for as long as the machine and the user stay the same.
  GETCONF,
  GROUPS,
  HOSTNAME,
  ID,
  LOGNAME,
  LSCPU,
  NPROC,
  UNAME,
  WHOAMI,

  // This one only waits.
  SLEEP,

  DATE,
  DF,
  FREE,
  FUSER,
  IFCONFIG,
  IP,
  LSOF,
  MCOOKIE,
  MKTEMP,
  NETSTAT,
  OPENSSL,
  PGREP,
  PIDOF,
  PS,
  PWGEN,
  SHUF,
  SS,
  SYSCTL,
  TOP,
  UPTIME,
  UUIDGEN,
  VMSTAT,
  W,
  WHO;

  public static Optional<MachineProgram> named(String executable) {
    String name = KnownTool.nameOf(executable);
    return Stream.of(values()).filter(program -> Words.label(program).equals(name)).findFirst();
  }

  /** Whether two runs in a row may give different answers. */
  public boolean tellsOfTheMoment() {
    return compareTo(SLEEP) > 0;
  }
}
