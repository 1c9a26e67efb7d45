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

// load takes the graph from a file, and the dynamics from the settings.
func (s *Sequence) load(ctx context.Context, c Config) error {
	options := graphfile.GraphOptions{Columns: c.GraphColumns, Directed: c.Directed}
	given := s.weights.Rule == graph.Given
	if given {
		options.Wanted = graphfile.Weights
	}
	file, err := graphfile.ReadGraph(ctx, c.GraphFile, options)
	if err == nil && given {
		err = s.takeWeights(c.GraphFile, file)
	}
	if err != nil {
		return err
	}
	of, rounds, err := s.adopt(c, c.GraphFile, file)
	if err != nil {
		return err
	}
	if err := of.checkConnected("it has", file, rounds[0]); err != nil {
		return err
	}
	of.words = fmt.Sprintf("the graph in %s (%s, read as %s)", fileName(c.GraphFile), count(len(rounds[0]), "link"), file.Reading)
	of.size = float64(len(rounds[0]))
	of.draw = func(c *canvas, _ int64) error {
		c.edges = append(c.edges, rounds[0]...)
		return nil
	}
	if err := s.animate(ctx, of, cmp.Or(c.Dynamics, "static")); err != nil || !given {
		return err
	}
	s.digestTable("weights", s.weights.Table)
	return s.checkGivenWeights(c.GraphFile)
}

// checkConnected refuses a file's network that is in parts. That often comes of a wrong reading,
// so it names a stray node and says how the file was read.
func (s subject) checkConnected(lead string, file *graphfile.File, edges []graph.Edge) error {
	parts := graph.Parts(s.nodes, s.directed, edges)
	if len(parts) == 1 {
		return nil
	}
	told := []string{"It was read as " + file.Reading}
	for _, note := range file.Notes {
		told = append(told, note[strings.Index(note, ": ")+2:])
	}
	stray := text.Quote(file.Names[graph.Stray(s.nodes, s.directed, edges)])
	return usage.Errorf("%w. Node %s is in the smallest part. %s", s.apart(lead, parts), stray, strings.Join(told, "; "))
}

// replay takes every round's graph from a file of contacts.
func (s *Sequence) replay(ctx context.Context, c Config) error {
	file, err := graphfile.ReadContacts(ctx, c.Contacts, graphfile.ContactOptions{Slot: c.Slot, Columns: c.ContactColumns, Directed: c.Directed})
	if err != nil {
		return err
	}
	of, rounds, err := s.adopt(c, c.Contacts, file)
	if err != nil {
		return err
	}
	union := graph.Simplify(slices.Concat(rounds...), c.Directed)
	if err := of.checkConnected("all its contacts together have", file, union); err != nil {
		return err
	}
	links := 0
	for _, edges := range rounds {
		links += len(edges)
	}
	s.facts.Nodes = of.nodes
	s.facts.Description = fmt.Sprintf("the contacts in %s (%s in %s, between %s, read as %s)",
		fileName(c.Contacts), count(links, "link"), count(len(rounds), "round"), count(len(union), "pair"), file.Reading)
	if slices.ContainsFunc(rounds, func(edges []graph.Edge) bool { return !slices.Equal(edges, rounds[0]) }) {
		s.film = loop(rounds...)
		s.film.words = fmt.Sprintf("%d rounds replayed in a loop", len(rounds))
	} else {
		s.film = loop(rounds[0])
		s.film.words = "static"
	}
	s.film.union = union
	return nil
}

// adopt checks a file against the settings, records its facts, and returns its rounds in the
// canonical form that the digest is taken of.
func (s *Sequence) adopt(c Config, path string, file *graphfile.File) (subject, [][]graph.Edge, error) {
	nodes := len(file.Names)
	of := subject{ground{nodes, c.Directed, c.Seed}, &shape{denser: file.Hint}, "the network in " + path}
	if c.Nodes != 0 && c.Nodes != nodes {
		return of, nil, usage.Errorf("--nodes is %d, but %s has %s: drop --nodes", c.Nodes, path, count(nodes, "node"))
	}
	digest := sha256.New()
	bytes := binary.LittleEndian.AppendUint32(nil, uint32(nodes))
	rounds := make([][]graph.Edge, len(file.Rounds))
	for r, read := range file.Rounds {
		if len(read) > maxEdges {
			return of, nil, usage.Errorf("%s has %d edges in one round, and the limit is %d", path, len(read), maxEdges)
		}
		rounds[r] = graph.Simplify(converted(read), c.Directed)
		bytes = binary.LittleEndian.AppendUint32(bytes, uint32(len(rounds[r])))
		for _, e := range rounds[r] {
			bytes = binary.LittleEndian.AppendUint64(bytes, uint64(e.From)<<32|uint64(e.To))
		}
		digest.Write(bytes)
		bytes = bytes[:0]
	}
	s.facts.Names, s.facts.Notes, s.facts.Digest = file.Names, file.Notes, hex.EncodeToString(digest.Sum(nil))
	s.named = !file.Unnamed
	return of, rounds, nil
}

func converted(read []graphfile.Edge) []graph.Edge {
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
