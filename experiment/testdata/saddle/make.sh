#!/bin/sh
# Remakes the traces in this folder with the NumPy reference. Needs $GOSSIPLAB_DATA.
set -eu
cd "$(dirname "$0")"
for data in ../oracle/small.txt "$GOSSIPLAB_DATA/a9a"; do
  ../../../bench/further.py --data "$data" --objective auc --l2 1e-2 --contacts ../oracle/changing.txt --iters 100 --every 25 \
    --algo extragradient:step=0.05,rounds=5 --algo extragradient:step=0.05,rounds=2,carried=1 > "$(basename "$data" .txt).csv"
done
