package experiment

import (
	"context"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/problem"
)

// loadData reads or makes the rows, once for all runs that ask for the same, and returns their key
// in the Runner's caches.
func (s *setup) loadData(ctx context.Context) (key string, err error) {
	c, r := &s.config, s.runner
	request := dataset.Request{
		Data: c.Data, Label: c.Label, Positive: c.Positive, IgnoreColumns: c.IgnoreColumns,
		SkipIncomplete: c.SkipIncomplete, Decimal: c.Decimal, Site: dataset.SiteColumn(c.Partition), Test: c.Test,
	}
	if dataset.IsGenerated(c.Data) { // nothing else depends on these
		request.Seed, request.Nodes = c.Seed, c.Nodes
	} else if dataset.IsShare(c.Test) {
		request.Seed = c.Seed
	}
	key = cacheKey(request)
	request.Progress = func(done, total int64) { r.progress("downloading "+request.Data, done, total) }
	if s.data, err = r.datasets.Get(key, func() (*dataset.Dataset, error) { return dataset.Load(ctx, request) }); err != nil {
		return "", err
	}
	s.digest, _ = r.digests.Get(key, func() (string, error) { return s.data.Identity(), nil })
	return key, nil
}

// countSites gives the network a node for each site of data that came split, unless something else
// says how many it has. It comes before loadNetwork.
func (s *setup) countSites(ctx context.Context) error {
	c := &s.config
	split := dataset.IsFolder(c.Data) || dataset.SiteColumn(c.Partition) != ""
	if !split || c.Nodes != 0 || c.GraphFile != "" || c.Contacts != "" {
		return nil
	}
	_, err := s.loadData(ctx)
	if err == nil {
		c.Nodes = len(s.data.Sites)
	}
	return err
}

// bySite reports whether each node holds the rows of one site.
func (s *setup) bySite() bool {
	name, _, _ := strings.Cut(s.config.Partition, ":")
	return s.data.Sites != nil && (dataset.SiteColumn(s.config.Partition) != "" || strings.EqualFold(strings.TrimSpace(name), DefaultConfig().Partition))
}

// seatSites puts each site at the node of its name, where a file names the nodes.
func (s *setup) seatSites() {
	if !s.bySite() || s.network.Names == nil {
		return
	}
	sites := map[string]*problem.Local{}
	for i, name := range s.data.Sites {
		sites[name] = s.locals[i]
	}
	seated := make([]*problem.Local, len(s.locals))
	for i, name := range s.network.Names {
		if seated[i] = sites[name]; seated[i] == nil {
			s.note("no site of %s has the name of the network's node %q, so the sites were given to the nodes in order: %q to %q, and so on; give them the same names to match them",
				s.data.Name, name, s.data.Sites[0], s.network.Names[0])
			return
		}
	}
	s.locals = seated
}

// nodeNames are the names that the network's file or else the data gives to the nodes, if either does.
func (s *setup) nodeNames() []string {
	if s.network.Names == nil && s.bySite() {
		return s.data.Sites
	}
	return s.network.Names
}

// sameData reports whether a stored digest is this data's. The first release knew generated data
// by its values too.
func (s *setup) sameData(stored string) bool {
	return stored == s.digest || s.data.Recipe != nil && s.data.Rows() > 0 && stored == s.data.Digest()
}

// otherData refuses to resume a run that began on other data.
func (s *setup) otherData() error {
	if s.data.Recipe == nil || s.data.Test != nil && !dataset.IsShare(s.config.Test) {
		return changed("data")
	}
	return usage.Errorf("cannot resume: --data %s is not what the run began with: undo any change to its config.yaml; or if an earlier version began it on another kind of processor, resume it there", s.data.Source)
}
