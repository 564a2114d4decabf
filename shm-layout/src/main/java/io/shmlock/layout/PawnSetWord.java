package io.shmlock.layout;

/**
 * The values of the pawn set and of the announcement of its next fast operation.
 *
 * <pre>
 *                   39                    15 14        12 11                      0
 *                  +------------------------+------------+-------------------------+
 *   pawn set       | fast operations done   | result     | six cells of two bits   |
 *                  +------------------------+------------+-------------------------+
 *   announcement   | number of the operation| kind       | argument                |
 *                  +------------------------+------------+-------------------------+
 * </pre>
 *
 * <p>Counts are only compared for equality. To be fooled, a process must sleep between two of its
 * steps through exactly 2<sup>25</sup> operations at the node. That would damage the tree, which
 * costs a renewal and never exclusion.
 */
public final class PawnSetWord {
  /** A cell that is neither registered nor aborted. */
  public static final int EMPTY = 0;

  public static final int REGISTERED = 1;
  public static final int PROMOTED = 2;
  public static final int ABORTED = 3;

  /** Kind: the argument has a bit for each child to register. */
  public static final int COLLECT = 0;

  /** Kind: the result is the promoted child plus one, or 0. */
  public static final int PROMOTE = 1;

  /** Kind: the argument is the child to mark aborted. */
  public static final int REMOVE = 2;

  public static final int RESET = 3;

  private static final int CELL_BITS = 2;
  private static final int CELL_MASK = (1 << CELL_BITS) - 1;
  private static final int CELLS_BITS = CELL_BITS * Layout.MAX_ARITY;
  private static final int CELLS_MASK = (1 << CELLS_BITS) - 1;
  private static final int RESULT_BITS = 3;
  private static final int RESULT_MASK = (1 << RESULT_BITS) - 1;
  private static final int COUNT_SHIFT = CELLS_BITS + RESULT_BITS;

  public static final int MAX_COUNT = (1 << (TreeWord.VALUE_BITS - COUNT_SHIFT)) - 1;

  private PawnSetWord() {}

  public static long of(int cells, int result, int count) {
    return ((long) count << COUNT_SHIFT) | ((long) result << CELLS_BITS) | cells;
  }

  public static int cells(long value) {
    return (int) value & CELLS_MASK;
  }

  public static int result(long value) {
    return (int) (value >>> CELLS_BITS) & RESULT_MASK;
  }

  /** The count of a pawn set, or the number of an announcement. */
  public static int count(long value) {
    return (int) (value >>> COUNT_SHIFT);
  }

  /** The count after one more operation. It wraps. */
  public static int nextCount(long value) {
    return (count(value) + 1) & MAX_COUNT;
  }

  public static int cell(int cells, int child) {
    return (cells >>> (child * CELL_BITS)) & CELL_MASK;
  }

  public static int withCell(int cells, int child, int state) {
    int shift = child * CELL_BITS;
    return (cells & ~(CELL_MASK << shift)) | (state << shift);
  }

  public static long announcement(int kind, int argument, int number) {
    return of(argument, kind, number);
  }

  public static int kind(long announcement) {
    return result(announcement);
  }

  public static int argument(long announcement) {
    return cells(announcement);
  }
}
