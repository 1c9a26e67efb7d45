#!/bin/sh
# Remakes the traces in this folder with the NumPy reference. Needs $GOSSIPLAB_DATA.
set -eu
cd "$(dirname "$0")"
bench=../../../bench
$bench/contacts.py 20 0.68 1 1 > static.txt
$bench/contacts.py 20 0.68 7 2 > changing.txt
$bench/contacts.py 20 0.68 5 3 4 > window.txt
algos="--algo daccgd:rounds=5 --algo dgd:step=0.05 --algo extra:step=0.05 --algo diging:step=0.02
  --algo mudag:rounds=5 --algo apm-c:pace=0.05,beta=100 --iters 200 --every 25"
for network in static changing window; do
  for data in a9a cadata; do
    flags="--data $GOSSIPLAB_DATA/$data --contacts $network.txt --l2 1e-2"
    [ $data = a9a ] || flags="$flags --objective least-squares --scale standard"
    $bench/reference.py $flags $algos > $data-$network.csv
    $bench/reference.py $flags --plan 1e-8 > $data-$network.json
  done
  $bench/reference.py --data small.txt --contacts $network.txt --l2 1e-2 $algos > small-$network.csv
  algos2="--algo daccgd-warm:rounds=5 --algo led:step=0.05,steps=3"
  [ $network != static ] || algos2="$algos2 --algo admm:rho=0.05 --algo diging-choco:step=0.02,keep=0.25,gain=0.5"
  $bench/further.py --data small.txt --contacts $network.txt --l2 1e-2 $algos2 --iters 50 --every 10 > further-$network.csv
done
$bench/nodes.py small.txt changing.txt > nodes.csv
./weights.py > weights.json

# The reference for events lies beside the data.
events=$(cat <<'END'
cut:nodes=0-9,at=50,for=100
pause:nodes=3+7,at=53,for=50
crash:nodes=3+7,at=50,for=52
leave:nodes=3+7,at=50
join:nodes=3+7,at=51
cut:nodes=0-4,at=20,for=100 crash:nodes=3+12,at=40,for=40 pause:nodes=5,at=60,for=200 leave:nodes=19,at=90 join:nodes=8,at=33
END
)
echo events,method,iteration,rounds,distance > events.csv
echo "$events" | while read -r script; do
  /usr/bin/python3 "$GOSSIPLAB_DATA/../reference/faults.py" --data small.txt --contacts static.txt --l2 1e-2 --iters 120 --every 60 \
    $(printf ' --event %s' $script) --algo dgd:step=0.05 --algo dgd-flow:step=0.05 --algo diging:step=0.02 \
    --algo diging-flow:step=0.02,forget=20 --algo daccgd --algo daccgd-warm:forget=20 | sed "1d; s/^/\"$script\",/" >> events.csv
done

# So does the one for methods with no rounds, which replays our ticks.
for i in $(seq 0 19); do echo $i $(((i + 1) % 20)); done > ring.tmp
for i in $(seq 0 19); do for j in $(seq 0 $i); do [ $((i / 10)) != $((j / 10)) ] || echo $i $j; done; done > barbell.tmp
echo 9 10 >> barbell.tmp
echo graph,method,time,gradients,exchanges,gap,distance > clocks.csv
for graph in ring barbell; do
  go run $bench/ticks -graph $graph -iters 60 > ticks.tmp
  /usr/bin/python3 "$GOSSIPLAB_DATA/../reference/clocks.py" --data small.txt --l2 1e-2 --nodes 20 --graph $graph.tmp --ticks ticks.tmp \
    --every 1000000 --algo adpsgd --algo a2cid2 --algo dadao | sed "1d; /,0.0,0,0,/d; s/^/$graph,/" >> clocks.csv
done
rm ./*.tmp
