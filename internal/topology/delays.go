package topology

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/graphfile"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// Delays returns each link's own delay in nanoseconds, from sender to receiver, and a description of
// their source. Both are empty if no file of delays was given.
func Delays(s *Sequence) (table graph.Adjacency, source string) { return s.delays, s.delaySource }

// loadDelays gives a delay from the file to every link that any round can have.
func (s *Sequence) loadDelays(ctx context.Context, path string, sites []string) error {
	file, err := graphfile.ReadGraph(ctx, path, graphfile.GraphOptions{Directed: true, Wanted: graphfile.Delays})
	if err != nil {
		return err
	}
	values, err := valuesOf(path, file, graphfile.Delays)
	if err != nil {
		return err
	}
	s.facts.Notes = append(s.facts.Notes, file.Notes...)
	fileIndex, names := s.matchNames(file, sites)
	if fileIndex == nil {
		if fileIndex, err = s.matchNumbers(path, file); err != nil {
			return err
		}
	}
	n, directed := s.facts.Nodes, s.facts.Directed
	delay := func(from, to int32) (float64, error) {
		pair := graph.Edge{From: int32(fileIndex[from]), To: int32(fileIndex[to])}
		v, ok := values[pair]
		if !ok && (!directed || file.TwoWay) {
			v, ok = values[reversed(pair)]
		}
		if ok {
			return v, nil
		}
		advice := "add it (in a matrix 0 means none: write 0ms)"
		if s.schedule.union == nil {
			advice += "; this network may link any pair, unless --dynamics is static"
		}
		sender, receiver := s.nameOf(from), s.nameOf(to)
		if names != nil {
			sender, receiver = names[from], names[to]
		}
		return 0, usage.Errorf("%s has no delay for the link from %s to %s: %s", path, text.Quote(sender), text.Quote(receiver), advice)
	}
	edges := s.schedule.union
	if edges == nil { // any pair may be linked; stopping at the first missing one bounds the list
		for i := range int32(n) {
			for j := range int32(n) {
				if i == j || !directed && j < i {
					continue
				}
				if _, err := delay(i, j); err != nil {
					return err
				}
				edges = append(edges, graph.Edge{From: i, To: j})
			}
		}
	}
	s.delays = graph.NewTable(n, directed, edges)
	for i := range n {
		peers, delays := s.delays.Of(i)
		for k, j := range peers {
			if delays[k], err = delay(int32(i), j); err != nil {
				return err
			}
		}
	}
	s.delaySource = fmt.Sprintf("%s (%s)", fileName(path), file.Reading)
	s.digestTable("delays", s.delays)
	return nil
}

func (s *Sequence) nameOf(node int32) string {
	if s.facts.Names == nil {
		return strconv.Itoa(int(node))
	}
	return s.facts.Names[node]
}

// matchNames returns each node's index in the file of delays, or −1, and the names that they were matched
// by: labels, the network's names or the sites'. Both are nil if the file uses none of these.
func (s *Sequence) matchNames(file *graphfile.File, sites []string) (fileIndex []int, names []string) {
	namings := [][]string{s.facts.Labels}
	if s.named {
		namings = append(namings, s.facts.Names)
	}
	if moved, _ := text.Shared(namings, sites); moved == nil && len(sites) == s.facts.Nodes {
		namings = append(namings, sites)
	}
	if fileIndex, names = text.Shared(namings, file.Labels); fileIndex == nil && !file.Unnamed {
		return text.Shared(namings, file.Names)
	}
	return fileIndex, names
}

// matchNumbers is matchNames for the other files. It matches nodes by their numbers if both the network
// and the file have them, and otherwise by order.
func (s *Sequence) matchNumbers(path string, file *graphfile.File) ([]int, error) {
	names := file.Names
	if !s.named {
		names = numbersIn(names)
	}
	indexByName := map[string]int{}
	for k, name := range names {
		indexByName[name] = k
	}
	fileIndex, n := make([]int, s.facts.Nodes), s.facts.Nodes
	for i := range fileIndex {
		if k, ok := indexByName[s.nameOf(int32(i))]; ok && !file.Unnamed {
			fileIndex[i] = k
		} else {
			fileIndex[i] = -1
		}
	}
	_, zero := indexByName["0"]
	_, last := indexByName[strconv.Itoa(n)]
	numbered := slices.ContainsFunc(names, text.IsNumber)
	fromOne := !zero && last && len(file.Names) == n && !slices.Contains(fileIndex[1:], -1)
	if !file.Unnamed && (s.named || numbered && !fromOne) {
		return fileIndex, nil
	}
	if len(file.Names) != n {
		return nil, usage.Errorf("%s has %s and the network has %d, and without names in both they are matched in order: give a file of that size, or for a --graph, --nodes %d",
			path, count(len(file.Names), "node"), n, len(file.Names))
	}
	for i := range fileIndex {
		fileIndex[i] = i
		if fromOne {
			fileIndex[i] = indexByName[strconv.Itoa(i+1)]
		}
	}
	if s.named && s.nameOf(int32(n-1)) != file.Names[n-1] || !file.Unnamed {
		s.facts.Notes = append(s.facts.Notes, fmt.Sprintf("%s: its nodes were matched to the network's in order, so that its first is node %s and its last is node %s",
			path, text.Quote(s.nameOf(0)), text.Quote(s.nameOf(int32(n-1)))))
	}
	return fileIndex, nil
}

// numbersIn returns the numbers in names such as node0, node1, …, which count from 0 or 1 in some
// order. It returns other names as they are.
func numbersIn(names []string) []string {
	prefix := strings.TrimRight(names[0], "0123456789")
	var numbers []string
	seen := map[int]bool{}
	for _, name := range names {
		k, err := strconv.Atoi(strings.TrimPrefix(name, prefix))
		if err != nil || k < 0 || k > len(names) || seen[k] {
			return names
		}
		seen[k] = true
		numbers = append(numbers, strconv.Itoa(k))
	}
	if seen[0] && seen[len(names)] {
		return names
	}
	return numbers
}
