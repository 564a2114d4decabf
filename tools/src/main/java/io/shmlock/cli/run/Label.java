package io.shmlock.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.layout.MemberRecord;
import java.io.File;

/**
 * The label by which a wrapper shows among the members. It names the program alone: the arguments
 * may hold secrets, and would stay in the file.
 */
final class Label {
  private static final String START = MemberProcess.WRAPPER_LABEL;

  private Label() {}

  static String of(Request request) {
    return fit(START + program(request));
  }

  /** For a job that reads under the hold of another wrapper. */
  static String under(long lender, Request request) {
    return fit(startUnder(lender) + program(request));
  }

  static boolean isUnder(long lender, Member member) {
    return !member.foreignPidNamespace() && member.label().startsWith(startUnder(lender));
  }

  private static String startUnder(long lender) {
    return START + "(under pid " + lender + ") ";
  }

  private static String program(Request request) {
    String name = request.name().replace(File.separatorChar, '/');
    return name.substring(name.lastIndexOf('/') + 1);
  }

  private static String fit(String text) {
    String label = new String(text.getBytes(UTF_8), UTF_8);
    while (label.getBytes(UTF_8).length > MemberRecord.LABEL_BYTES) {
      int kept = Math.min(label.codePointCount(0, label.length()) - 1, MemberRecord.LABEL_BYTES);
      label = label.substring(0, label.offsetByCodePoints(0, kept));
    }
    return label;
  }
}
