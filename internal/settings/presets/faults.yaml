# a run: what a cut, a crash and a departure do to each method
data: synthetic:rows=400,features=10
l2: 0.01
partition: sorted # nodes that differ miss each other more
nodes: 20
graph: regular:degree=4
dynamics: static
latency: lognormal:median=2ms,sigma=1
compute: 1ms
timing: free:tick=2ms
event:
  - cut:nodes=0-9,at=2s,for=1s
  - crash:nodes=3+7,at=6s,for=1s
  - leave:nodes=12+15,at=10s
algo:
  - daccgd
  - daccgd:consensus=warm,label=daccgd-warm
  - daccgd:consensus=warm,forget=50,label=daccgd-warm-forget
  - admm:label=admm
  - admm:forget=50,label=admm-forget
measure: nodes
until: 14s
