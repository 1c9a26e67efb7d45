package algo_test

import (
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo/algotest"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

func times(n int) func(int) int { return func(k int) int { return n * k } }
func plus(n int) func(int) int  { return func(k int) int { return k + n } }

var cases = []algotest.Case{
	{Spec: "daccgd:rounds=60", Rounds: times(60)},
	{Spec: "daccgd:rounds=5", Rounds: times(5), Gap: 1e-3},
	{Spec: "daccgd:rounds=60,consensus=ratio", Rounds: times(60), Width: plus(2)},
	{Spec: "daccgd:rounds=60,batch=2,growth=1.1", Rounds: times(60)},
	{Spec: "daccgd:rounds=5,consensus=warm", Rounds: times(5), Width: func(d int) int { return 2*d + 1 }},
	{Spec: "extra:consensus=flow", Width: times(2)},
	{Spec: "admm:steps=3", Gradients: times(3)},
	{Spec: "led:steps=3", Gradients: times(3)},
	{Spec: "diging:consensus=choco,keep=0.25,step=0.1/L", Bytes: 17}, // 2 of 8 entries, at 64 + 3 bits
	{Spec: "led:steps=1,consensus=choco,compress=quantize,bits=4,step=0.2/L", Bytes: 10},
	{Spec: "extra:batch=2,estimator=saga,step=0.1/L"},
	{Spec: "dgd", Gap: 3e-2},
	{Spec: "extra"},
	{Spec: "diging", Width: times(2)},
	{Spec: "mudag:rounds=4", Rounds: times(4)},
	{Spec: "apm-c:pace=1", Rounds: func(k int) int { return k * (k + 1) / 2 }},
	{Spec: "nids", Rounds: plus(-1)},
	{Spec: "acc-gt", Width: times(3)},
	{Spec: "adom+:rounds=5", Rounds: times(5), Width: times(2)},
	{Spec: "opapc", Rounds: times(2)}, // a ring of 6 has χ = 4
	{Spec: "push-diging", Width: func(d int) int { return 2*d + 1 }},
	{Spec: "asy-sonata", Gradients: plus(1), Width: times(2)},
	{Spec: "adpsgd:step=0.02/L", Gap: 1e-3},
	{Spec: "a2cid2:decay=100", Gap: 1e-3},
	{Spec: "dadao"},
}

func TestEveryMethod(t *testing.T) {
	tested := map[string]bool{}
	for _, c := range cases {
		name, _, _ := strings.Cut(c.Spec, ":")
		tested[name] = true
		t.Run(c.Spec, func(t *testing.T) { algotest.Run(t, c) })
	}
	for _, topic := range spec.Catalog() {
		for _, kind := range topic.Kinds {
			if topic.Name == "methods" && !tested[kind.Name] {
				t.Errorf("%s is not in the table", kind.Name)
			}
		}
	}
}
