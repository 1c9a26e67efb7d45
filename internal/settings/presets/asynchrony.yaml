# a sweep: what waiting, deadlines, old messages, loss and stragglers cost each method
data: synthetic:rows=400,features=10 # drawn afresh for each seed
l2: 0.1
nodes: 20
graph: regular:degree=4
dynamics: static # a new neighbour is always waited for, which would hide the timing's effect
latency: lognormal:median=2ms,sigma=1
compute: 1ms
stragglers: fraction=0.1
algo:
  - daccgd:rounds=20 # with 5, its floor is above eps even on a perfect network
  - extra
  - diging
  - asy-sonata:step=2.5/L # its default under sync, kept for every timing so that only the timing differs
eps: 1e-8 # far below the noisy floors, so that no run reaches it by a lucky dip
iters: 1000
every: 2
vary:
  timing:
    - sync
    - deadline:wait=10ms
    - async:staleness=1
    - free:tick=2ms
  stragglers.slowdown: [1, 30]
  drop: [0, 0.1]
seeds: 16
