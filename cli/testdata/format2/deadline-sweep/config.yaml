# The settings of this sweep. To repeat it: sim sweep --config config.yaml
data: synthetic:rows=24,features=2
skip-incomplete: false
objective: auto
intercept: false
l2: 0.1
l1: 0
scale: none
partition: contiguous
nodes: 4
graph: ring
dynamics: static
directed: false
algo:
  - dgd:step=0.5
missing: self
latency: exponential:mean=1ms
compute: 1ms
drop: 0.2
stragglers: fraction=0.25,slowdown=5
iters: 6
seed: 1
vary:
  timing:
    - sync
    - deadline:wait=2ms
seeds: 1
