# a sweep: the methods with no rounds against warm DAccGD, as latency and stragglers grow
data: synthetic:rows=400,features=10 # drawn afresh for each seed
l2: 0.01
nodes: 20
graph: regular:degree=4
dynamics: static
compute: exponential:mean=1ms # as DADAO's proof assumes
stragglers: fraction=0.1
algo:
  - dadao
  - dadao:exchanges=1,label=dadao-1 # fewer than its proof needs, with a lower gain
  - daccgd:consensus=warm,label=daccgd-warm
  - daccgd:consensus=warm,rounds=2,label=daccgd-warm-2
  - a2cid2
  - adpsgd
measure: distance
until: 15s # the same virtual time for every run
eps: 1e-6
every: 2
vary:
  latency: [0s, 1ms, 10ms]
  stragglers.slowdown: [1, 5, 30]
seeds: 6
