# a sweep: what waiting, deadlines, old messages, loss and stragglers cost each method
data: synthetic:rows=400,features=10 # drawn afresh for each seed
l2: 0.01
nodes: 20
graph: regular:degree=4
dynamics: static # a new neighbour is always waited for, which would hide the timing's effect
latency: lognormal:median=2ms,sigma=1
compute: 1ms
stragglers: fraction=0.1
algo:
  - daccgd
  - daccgd:consensus=warm
  - extra
  - extra:consensus=flow
  - asy-sonata
  - admm
measure: nodes
until: 10s # the same virtual time for every run
eps: 1e-8 # far below the noisy floors, so that no run reaches it by a lucky dip
every: 5
vary:
  timing:
    - sync
    - deadline:wait=10ms
    - async:staleness=4
    - free:tick=2ms
  stragglers.slowdown: [1, 30]
  drop: [0, 0.1]
seeds: 6
