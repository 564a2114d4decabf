package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class ForeignFaultTest extends LockContract {
  @Test
  void aFaultInTheApplicationsOwnMappingLeavesTheLockWhole() throws Exception {
    InternalError fault = new InternalError("a fault occurred in an unsafe memory access");
    boolean[] asked = {false};
    lock.lock();

    Caller<Boolean> waiter =
        Caller.start(
            () ->
                lock.lockUnless(
                    () -> {
                      if (asked[0]) {
                        throw fault;
                      }
                      asked[0] = true;
                      return false;
                    }));

    assertThatThrownBy(waiter::result).hasCause(fault);
    lock.unlock();
    assertThat(isFreeForOthers()).isTrue();
  }
}
