// Package network is everything between the nodes: the sequence of graphs with their
// weights, the delays and faults on the links, and the scheduler that rewires the nodes'
// channels each round.
//
// The graph of a round and the fate of a message are functions of the seed and the round
// alone. So every method in a run meets the same network, and a checkpoint stores none of it.
//
// To add a graph of your own to --graph, call [Register]. The other names serve package
// experiment, which is the way to run a simulation from Go.
package network
