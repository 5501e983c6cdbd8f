#!/bin/sh
# A backpack driven by i2cset. With an argument, RS changes as E rises.
PATH=$PATH:/usr/sbin
nibble() {
  [ -n "$hasty" ] || i2cset -y 1 0x27 $(($2 << 4 | 8 | $1))
  i2cset -y 1 0x27 $(($2 << 4 | 12 | $1)) $(($2 << 4 | 8 | $1))
  sleep 0.005
}
hasty=$1
i2cset -y 1 0x27 8
for value in 3 3 3 2 2 8 0 12 0 1; do nibble 0 $value; done
for value in 4 8 6 9; do nibble 1 $value; done
