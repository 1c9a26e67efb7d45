# a sweep: the asynchrony preset under loss, with each method tuned for each timing
data: synthetic:rows=400,features=10 # drawn afresh for each seed
l2: 0.01
nodes: 20
graph: regular:degree=4
dynamics: static # a new neighbour is always waited for, which would hide the timing's effect
latency: lognormal:median=2ms,sigma=1
compute: 1ms
stragglers: fraction=0.1
drop: 0.1
algo: # defaults suit some timings better than others, so a fair comparison of timings tunes them all
  - daccgd:rounds=tuned
  - daccgd:consensus=warm,rounds=tuned
  - extra:step=tuned
  - extra:consensus=flow,step=tuned
  - asy-sonata:step=tuned
  - admm:rho=tuned,steps=tuned
measure: nodes
until: 10s # the same virtual time for every run
eps: 1e-8 # far below the noisy floors, so that no run reaches it by a lucky dip
every: 1 # a tuned run may take fewer than a hundred iterations
vary:
  timing:
    - sync
    - deadline:wait=10ms
    - async:staleness=4
    - free:tick=2ms
  stragglers.slowdown: [1, 30]
seeds: 6
