// Sim simulates decentralized optimization over networks that change. See "sim --help".
package main

import "github.com/gossiplab/gossiplab/cli"

func main() { cli.Main() }
