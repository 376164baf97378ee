#!/bin/sh
# Starts the job script in the background and prints its id, as a batch system would.
sh "$1" >>.wearout/logs/cluster.log 2>&1 </dev/null &
echo $!
