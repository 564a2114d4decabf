package io.shmlock.layout.file;

/** Tells one open file from every other on this host, whatever its names. */
public record FileKey(long device, long inode) {
  // Written out because a record's own methods cost tens of milliseconds at their first call.

  @Override
  public boolean equals(Object other) {
    return other instanceof FileKey key && device == key.device && inode == key.inode;
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(device) + Long.hashCode(inode);
  }
}
