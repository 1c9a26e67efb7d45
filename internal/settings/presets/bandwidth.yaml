# a sweep: which method reaches eps first on slow links
data: synthetic:rows=1000,features=100,condition=10 # drawn afresh for each seed
l2: 0.01
nodes: 20
graph: regular:degree=6
dynamics: static # compression needs a fixed graph
latency: 1ms
compute: 1ms
algo:
  - daccgd:consensus=warm
  - extra
  - diging
  - diging:consensus=choco,compress=top-k,keep=0.1,label=diging-top-k
  - extra:consensus=choco,compress=quantize,bits=6,label=extra-6-bits
  - led:steps=5
  - admm
measure: nodes
eps: 1e-8
iters: 4000
every: 5
vary:
  bandwidth: [1e4, 1e5, 1e7] # bytes a second; a vector is 800
seeds: 6
