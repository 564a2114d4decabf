module app {
  requires io.shmlock;
}
