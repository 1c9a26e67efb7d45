# The settings of this sweep. To repeat it: sim sweep --config config.yaml
data: synthetic:rows=16,features=2
skip-incomplete: false
objective: auto
intercept: false
test: 0.25
l2: 0.1
l1: 0
scale: none
partition: contiguous
nodes: 3
directed: false
algo:
  - extra:step=0.5
timing: sync
missing: self
latency: exponential:mean=1ms
until: 10ms
measure: nodes
seed: 1
vary:
  drop:
    - 0
    - 0.2
seeds: 2
