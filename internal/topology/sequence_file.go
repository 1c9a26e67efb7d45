package topology

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/graphfile"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// loadGraphFile takes the graph from a file, and the dynamics from the settings.
func (s *Sequence) loadGraphFile(ctx context.Context, c Config) error {
	options := graphfile.GraphOptions{Columns: c.GraphColumns, Directed: c.Directed}
	given := s.weights.Rule == graph.Given
	if given {
		options.Wanted = graphfile.Weights
	}
	file, err := graphfile.ReadGraph(ctx, c.GraphFile, options)
	if err == nil && given {
		err = s.loadWeights(c.GraphFile, file)
	}
	if err != nil {
		return err
	}
	base, rounds, err := s.useFile(c, c.GraphFile, file)
	if err != nil {
		return err
	}
	if err := base.checkConnected("it has", file, rounds[0]); err != nil {
		return err
	}
	base.description = fmt.Sprintf("the graph in %s (%s, read as %s)", fileName(c.GraphFile), count(len(rounds[0]), "link"), file.Reading)
	base.meanEdges = float64(len(rounds[0]))
	base.draw = func(ws *workspace, _ int64) error {
		ws.edges = append(ws.edges, rounds[0]...)
		return nil
	}
	if err := s.applyDynamics(ctx, base, cmp.Or(c.Dynamics, "static")); err != nil || !given {
		return err
	}
	s.digestTable("weights", s.weights.Table)
	return s.checkGivenWeights(c.GraphFile)
}

// checkConnected refuses a file's network that is not connected. The cause is often a misread file,
// so the error names a node of the smallest component and says how the file was read.
func (base baseGraph) checkConnected(lead string, file *graphfile.File, edges []graph.Edge) error {
	parts := graph.Parts(base.nodes, base.directed, edges)
	if len(parts) == 1 {
		return nil
	}
	details := []string{"It was read as " + file.Reading}
	for _, note := range file.Notes {
		details = append(details, note[strings.Index(note, ": ")+2:])
	}
	stray := text.Quote(file.Names[graph.Stray(base.nodes, base.directed, edges)])
	return usage.Errorf("%w. Node %s is in the smallest part. %s", base.notConnectedError(lead, parts), stray, strings.Join(details, "; "))
}

// loadContacts takes every round's graph from a file of contacts.
func (s *Sequence) loadContacts(ctx context.Context, c Config) error {
	file, err := graphfile.ReadContacts(ctx, c.Contacts, graphfile.ContactOptions{Slot: c.Slot, Columns: c.ContactColumns, Directed: c.Directed})
	if err != nil {
		return err
	}
	base, rounds, err := s.useFile(c, c.Contacts, file)
	if err != nil {
		return err
	}
	all := slices.Concat(rounds...)
	links := len(all)
	union := graph.Simplify(all, c.Directed)
	if err := base.checkConnected("all its contacts together have", file, union); err != nil {
		return err
	}
	s.facts.Nodes = base.nodes
	s.facts.Description = fmt.Sprintf("the contacts in %s (%s in %s, between %s, read as %s)",
		fileName(c.Contacts), count(links, "link"), count(len(rounds), "round"), count(len(union), "pair"), file.Reading)
	if slices.ContainsFunc(rounds, func(edges []graph.Edge) bool { return !slices.Equal(edges, rounds[0]) }) {
		s.schedule = periodic(rounds...)
		s.schedule.description = fmt.Sprintf("%d rounds replayed in a loop", len(rounds))
	} else {
		s.schedule = periodic(rounds[0])
		s.schedule.description = "static"
	}
	s.schedule.union = union
	return nil
}

// useFile checks a file against the settings, records its facts, and returns its rounds in the
// canonical form that the digest is taken of.
func (s *Sequence) useFile(c Config, path string, file *graphfile.File) (baseGraph, [][]graph.Edge, error) {
	nodes := len(file.Names)
	base := baseGraph{graphParams{nodes, c.Directed, c.Seed}, &shape{denserHint: file.Hint}, "the network in " + path}
	if c.Nodes != 0 && c.Nodes != nodes {
		return base, nil, usage.Errorf("--nodes is %d, but %s has %s: drop --nodes", c.Nodes, path, count(nodes, "node"))
	}
	digest := sha256.New()
	bytes := binary.LittleEndian.AppendUint32(nil, uint32(nodes))
	rounds := make([][]graph.Edge, len(file.Rounds))
	for r, read := range file.Rounds {
		if len(read) > maxEdges {
			return base, nil, usage.Errorf("%s has %d edges in one round, and the limit is %d", path, len(read), maxEdges)
		}
		rounds[r] = graph.Simplify(toEdges(read), c.Directed)
		bytes = binary.LittleEndian.AppendUint32(bytes, uint32(len(rounds[r])))
		for _, e := range rounds[r] {
			bytes = binary.LittleEndian.AppendUint64(bytes, uint64(e.From)<<32|uint64(e.To))
		}
		digest.Write(bytes)
		bytes = bytes[:0]
	}
	s.facts.Names, s.facts.Notes = file.Names, file.Notes
	s.facts.Labels = file.Labels
	s.facts.Digest = hex.EncodeToString(digest.Sum(nil))
	s.named = !file.Unnamed
	return base, rounds, nil
}

func toEdges(read []graphfile.Edge) []graph.Edge {
	edges := make([]graph.Edge, len(read))
	for i, e := range read {
		edges[i] = graph.Edge(e)
	}
	return edges
}

// digestTable adds the links' weights or delays to the digest.
func (s *Sequence) digestTable(name string, table graph.Adjacency) {
	digest := sha256.New()
	for _, part := range []any{[]byte(s.facts.Digest + name), table.Start, table.Peer, table.Weight} {
		binary.Write(digest, binary.LittleEndian, part)
	}
	s.facts.Digest = hex.EncodeToString(digest.Sum(nil))
}

// fileName leaves the folders out of a description, which may be published.
func fileName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return filepath.Base(path)
}
