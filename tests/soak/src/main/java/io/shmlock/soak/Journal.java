package io.shmlock.soak;

import static io.shmlock.soak.Board.Word.JOURNAL_SIZE;
import static io.shmlock.soak.Board.Word.WRITES_CUT_SHORT;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * A file that holders rewrite by one long system call. A dead holder's successor notes its size. If
 * the size changes after that, the lock passed on while the write was still running.
 */
final class Journal {
  private static final int BYTES = 4 << 20;

  private final Board board;
  private final FileChannel file;
  private final ByteBuffer data = ByteBuffer.allocateDirect(BYTES);

  Journal(Path directory, Board board) throws IOException {
    this.board = board;
    this.file = FileChannel.open(directory.resolve("journal"), CREATE, WRITE);
  }

  void rewrite() throws IOException {
    long left = board.get(JOURNAL_SIZE);
    if (file.size() != left) {
      throw new Violation("Late write: the journal went from " + left + " to " + file.size());
    }
    board.set(JOURNAL_SIZE, file.truncate(0).write(data.clear(), 0));
  }

  void recover() {
    try {
      long size = file.size();
      if (board.swap(JOURNAL_SIZE, size) != size && size % BYTES != 0) {
        board.increment(WRITES_CUT_SHORT);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
