// This is sim with one more method, which passes every check and then fails.
package main

import (
	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/cli"
)

func main() {
	algo.Register(algo.Method{
		Name: "broken",
		Prepare: func(*algo.Setup) (func(algo.Node) algo.Machine, error) {
			return func(algo.Node) algo.Machine { panic("on purpose") }, nil
		},
	})
	cli.Main()
}
