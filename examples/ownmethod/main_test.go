package main

import (
	"testing"

	"github.com/gossiplab/gossiplab/algo/algotest"
)

func TestNearDGD(t *testing.T) {
	algotest.Run(t, algotest.Case{Spec: "near-dgd:rounds=40", Rounds: func(k int) int { return 40 * k }})
}
