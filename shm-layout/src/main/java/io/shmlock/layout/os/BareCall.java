package io.shmlock.layout.os;

import java.nio.LongBuffer;

/**
 * Calls a C function of the type {@code int (void *)} through libffi alone. JNA's direct mapping
 * also saves errno, for which it sets up storage at each thread's first call: a fifth of a new
 * thread's first passage. Callers take turns, so the function must not block.
 */
final class BareCall {
  // Native words that are never freed. libffi widens a result to a whole word.
  private static final int RESULT = 0;
  private static final int ARGUMENT = RESULT + Long.BYTES;
  private static final int POINTER_TO_ARGUMENT = ARGUMENT + Long.BYTES;
  private static final int TYPE_OF_ARGUMENT = POINTER_TO_ARGUMENT + Long.BYTES;
  private static final int LENGTH = TYPE_OF_ARGUMENT + Long.BYTES;

  private final Dispatcher dispatcher;
  private final long function;
  private final long address;
  private final LongBuffer memory;
  private final long callInterface;

  BareCall(Dispatcher dispatcher, String name) {
    this.dispatcher = dispatcher;
    this.function = dispatcher.function(name);
    this.address = dispatcher.allocate(LENGTH);
    this.memory = NativeAccess.view(address, LENGTH).asLongBuffer();
    memory.put(POINTER_TO_ARGUMENT / Long.BYTES, address + ARGUMENT);
    memory.put(TYPE_OF_ARGUMENT / Long.BYTES, dispatcher.type(long.class));
    this.callInterface =
        dispatcher.ffi_prep_cif(
            Dispatcher.C_CONVENTION, 1, dispatcher.type(int.class), address + TYPE_OF_ARGUMENT);
  }

  synchronized int call(long argument) {
    memory.put(ARGUMENT / Long.BYTES, argument);
    dispatcher.ffi_call(callInterface, function, address + RESULT, address + POINTER_TO_ARGUMENT);
    return (int) memory.get(RESULT / Long.BYTES);
  }
}
