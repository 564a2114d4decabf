package io.shmlock.layout.os;

/** The numbers that differ between processors, named as in the kernel's headers. */
record Abi(
    int oDirectory,
    int oNofollow,
    long nrFutex,
    long nrGettid,
    long nrTgkill,
    long nrMembarrier,
    long nrStatx) {
  static final Abi X86_64 = new Abi(0x10000, 0x20000, 202, 186, 234, 324, 332);
  static final Abi AARCH64 = new Abi(0x4000, 0x8000, 98, 178, 131, 283, 291);

  /** This processor's numbers. {@link NativeAccess} turns all others away. */
  static final Abi CURRENT = "aarch64".equals(System.getProperty("os.arch")) ? AARCH64 : X86_64;
}
