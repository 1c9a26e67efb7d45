# The settings of this sweep. To repeat it: sim sweep --config config.yaml
data: synthetic:rows=12,features=2
skip-incomplete: false
objective: auto
l2: 0.0001
l1: 0
scale: none
partition: contiguous
nodes: 3
directed: false
algo:
  - dgd
timing: sync
missing: self
iters: 4
seed: 1
vary:
  drop:
    - 0
    - 0.2
seeds: 2
