# shellcheck shell=sh
# The script of io.shmlock.cli.run.Keeper. For as long as it runs, the lock stays held.
# Its input is a pipe from the wrapper.
trap '' HUP QUIT TERM USR1 USR2 ALRM
trap 'heard=1 woken=1' INT
exec >/dev/null 2>&1
pid='' heard='' woken=''
while read -r line || [ "$woken" ]; do
  woken=''
  case $line in
    INT) [ "$heard" ] || kill -s INT "$pid"; heard='' ;;
    # An earlier interrupt may not have reached the command.
    ?*) pid=$line heard='' ;;
  esac
done
# The pipe has closed, so the wrapper was killed.
trap '' INT
# A fork that fails would end the shell, so whatever forks runs under `command eval`.
# look PID: sets state, parent, threads, start and exit_signal, if /proc shows the process under our numbers.
look() {
  read -r self _ </proc/self/stat && [ "$self" = $$ ] && read -r stat <"/proc/$1/stat" || return
  # shellcheck disable=SC2086 # The fields after the name.
  set -- ${stat##*) }
  state=$1 parent=$2 threads=${18} start=${20} exit_signal=${36}
}
# Only the kernel's "no such process" is an end, or a zombie without other threads.
lives() {
  if look "$1"; then
    [ "$state" != Z ] || [ "$threads" -gt 1 ]
  else
    kill -s 0 "$1" && return
    # A subshell first: dash loses two descriptors to each substitution that cannot fork.
    answer=''
    # shellcheck disable=SC2016 # It is for eval.
    command eval '(:) && answer=$(kill -s 0 "$1" 2>&1)'
    case $answer in *'o such process'*) false ;; esac
  fi
}
await() {
  while lives "$1"; do command eval 'sleep 0.05 || sleep 1'; done
}
if [ "$pid" ]; then
  await "$pid"
  exit
fi
# It may have been killed between starting the command and saying so. The command's pid then lies
# between ours and the next, and both have the same foster parent. What is hidden is awaited too.
# Threads have such numbers as well, and no exit signal. So have older processes, once pids wrap.
until command eval 'sleep 1 &'; do :; done
last=$! pid=$$
until wait; do :; done
read -r limit </proc/sys/kernel/pid_max || limit=4194304
while pid=$(((pid + 1) % limit)); [ "$pid" != "$last" ]; do
  look $$ && foster=$parent since=$start && look "$pid" &&
    { [ "$parent" != "$foster" ] || [ "$exit_signal" = -1 ] || [ "$start" -lt "$since" ]; } &&
    continue
  [ "$pid" = 0 ] || await "$pid"
done
