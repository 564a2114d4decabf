# shellcheck shell=sh
# The script of io.shmlock.cli.run.Keeper. For as long as it runs, the lock stays held.
# $1 is a pipe from the wrapper, and $2 an entry of the command's environment.
trap '' HUP QUIT TERM USR1 USR2 ALRM
trap 'heard=1 woken=1' INT
exec <"/proc/self/fd/$1" >/dev/null 2>&1
PATH=/usr/bin:/bin:$PATH pid='' heard='' woken=''
while read -r line || [ "$woken" ]; do
  woken=''
  case $line in
    INT) [ "$heard" ] || kill -s INT "$pid"; heard='' ;;
    ?*) pid=$line ;;
  esac
done
# The pipe has closed, so the wrapper was killed. A zombie has ended, unless it has other threads.
if [ "$pid" ]; then
  while read -r stat <"/proc/$pid/stat"; do
    # shellcheck disable=SC2086 # The fields after the name.
    set -- ${stat##*) }
    [ "$1" = Z ] && [ "${18}" -le 1 ] && break
    sleep 0.05 || sleep 1
  done
else
  # It may have been killed between starting the command and saying so.
  sleep 1
  while grep -qsF "$2" /proc/[0-9]*/environ; do sleep 1; done
fi
