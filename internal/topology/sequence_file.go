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

	"github.com/gossiplab/gossiplab/internal/input/graphfile"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// load takes the graph from a file, and the dynamics from the settings.
func (s *Sequence) load(ctx context.Context, c Config) error {
	file, err := graphfile.ReadGraph(ctx, c.GraphFile, c.Directed)
	if err != nil {
		return err
	}
	of, rounds, err := s.adopt(c, c.GraphFile, file)
	if err != nil {
		return err
	}
	of.words, of.size = "the graph in "+fileName(c.GraphFile), float64(len(rounds[0]))
	of.draw = func(c *canvas, _ int64) error {
		c.edges = append(c.edges, rounds[0]...)
		return nil
	}
	return s.animate(ctx, of, cmp.Or(c.Dynamics, "static"))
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
	if parts := graph.Parts(of.nodes, of.directed, union); len(parts) > 1 {
		return of.apart("all its contacts together have", parts)
	}
	s.facts.Nodes, s.facts.Description = of.nodes, "the contacts in "+fileName(c.Contacts)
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
	of := subject{ground{nodes, c.Directed, c.Seed}, &shape{denser: "link the parts, or keep only one (if the first line is a header that was read as an edge, start it with #)"}, "the network in " + path}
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
		edges := make([]graph.Edge, len(read))
		for i, e := range read {
			edges[i] = graph.Edge(e)
		}
		rounds[r] = graph.Simplify(edges, c.Directed)
		bytes = binary.LittleEndian.AppendUint32(bytes, uint32(len(rounds[r])))
		for _, e := range rounds[r] {
			bytes = binary.LittleEndian.AppendUint64(bytes, uint64(e.From)<<32|uint64(e.To))
		}
		digest.Write(bytes)
		bytes = bytes[:0]
	}
	s.facts.Names, s.facts.Notes, s.facts.Digest = file.Names, file.Notes, hex.EncodeToString(digest.Sum(nil))
	return of, rounds, nil
}

// fileName leaves the folders out of a description, which may be published.
func fileName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return filepath.Base(path)
}
