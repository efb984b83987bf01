package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import java.util.Optional;
import java.util.stream.Stream;

/** The programs whose result comes from the machine or the moment, and not from files. */
public enum MachineProgram {
  GETCONF,
  GROUPS,
  HOSTNAME,
  ID,
  LOGNAME,
  LSCPU,
  NPROC,
  SLEEP,
  UNAME,
  WHOAMI,
  DATE(Answer.OF_THE_MOMENT),
  DF(Answer.OF_THE_MOMENT),
  FREE(Answer.OF_THE_MOMENT),
  FUSER(Answer.OF_THE_MOMENT),
  IFCONFIG(Answer.OF_THE_MOMENT),
  IP(Answer.OF_THE_MOMENT),
  LSOF(Answer.OF_THE_MOMENT),
  MCOOKIE(Answer.OF_THE_MOMENT),
  MKTEMP(Answer.OF_THE_MOMENT),
  NETSTAT(Answer.OF_THE_MOMENT),
  OPENSSL(Answer.OF_THE_MOMENT),
  PGREP(Answer.OF_THE_MOMENT),
  PIDOF(Answer.OF_THE_MOMENT),
  PS(Answer.OF_THE_MOMENT),
  PWGEN(Answer.OF_THE_MOMENT),
  SHUF(Answer.OF_THE_MOMENT),
  SS(Answer.OF_THE_MOMENT),
  SYSCTL(Answer.OF_THE_MOMENT),
  TOP(Answer.OF_THE_MOMENT),
  UPTIME(Answer.OF_THE_MOMENT),
  UUIDGEN(Answer.OF_THE_MOMENT),
  VMSTAT(Answer.OF_THE_MOMENT),
  W(Answer.OF_THE_MOMENT),
  WHO(Answer.OF_THE_MOMENT);

  private enum Answer {
    /** It is the same for as long as the machine and the user are. */
    LASTING,
    /** Two runs in a row may differ. */
    OF_THE_MOMENT
  }

  private final Answer answer;

  MachineProgram() {
    this(Answer.LASTING);
  }

  MachineProgram(Answer answer) {
    this.answer = answer;
  }

  public static Optional<MachineProgram> named(String executable) {
    String name = KnownTool.nameOf(executable);
    return Stream.of(values()).filter(program -> Words.label(program).equals(name)).findFirst();
  }

  public boolean tellsOfTheMoment() {
    return answer == Answer.OF_THE_MOMENT;
  }
}
