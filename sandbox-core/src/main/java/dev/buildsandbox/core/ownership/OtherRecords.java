package dev.buildsandbox.core.ownership;

import java.util.List;

/** The other records that tell where a file came from. They are read only if they are asked for. */
interface OtherRecords {
  /** The records of the other steps in this checkout. */
  List<Ownership> siblings();

  /** What this module's steps have produced in any checkout that shares the cache. */
  List<Ownership> history();
}
