//go:build !purego

package vec

import "testing"

func TestWithoutAVX2(t *testing.T) {
	defer func(was bool) { useAVX2 = was }(useAVX2)
	useAVX2 = false
	for _, test := range []func(*testing.T){TestElementwiseKernels, TestReductions, TestDenseProducts, TestSparse, TestLogisticClosedForms} {
		test(t)
	}
}
