# The problem and network of the asynchrony preset, without eps: every run takes all of its
# iterations, so that a floor shows as it is. The command adds the fault to vary.
data: synthetic:rows=400,features=10
l2: 0.1
nodes: 20
graph: regular:degree=4
dynamics: static
latency: lognormal:median=2ms,sigma=1
compute: 1ms
algo:
  - daccgd:rounds=20
  - extra
  - diging
  - asy-sonata:step=2.5/L # its default under sync, kept for every timing so that only the timing differs
  - daccgd:rounds=20,consensus=ratio,label=daccgd-ratio
iters: 500
every: 500
seeds: 10
