package experiment

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/problem"
)

// loadData reads or makes the rows, once for all runs that ask for the same. It returns their key
// in the Runner's caches.
func (p *problemSetup) loadData(ctx context.Context) (key string, err error) {
	c, r := p.config, p.runner
	request := dataset.Request{
		Data: c.Data, Label: c.Label, Positive: c.Positive, IgnoreColumns: c.IgnoreColumns,
		SkipIncomplete: c.SkipIncomplete, Decimal: c.Decimal, Site: dataset.SiteColumn(c.Partition), Test: c.Test,
		ManyClasses: dataset.IsFolder(c.Data) && strings.EqualFold(strings.TrimSpace(c.Objective), "softmax"),
	}
	// The seed and the nodes enter the key only where the data depends on them.
	if dataset.IsGenerated(c.Data) {
		request.Seed, request.Nodes = c.Seed, c.Nodes
	} else if dataset.IsShare(c.Test) {
		request.Seed = c.Seed
	}
	key = cacheKey(request)
	request.Progress = func(done, total int64) { r.progress("downloading "+request.Data, done, total) }
	request.Fits = p.checkDataFits
	p.data, err = r.datasets.Get(key, func() (*dataset.Dataset, error) {
		r.problems.makeRoom() // since they hold on to their data
		return dataset.Load(ctx, request)
	})
	if err != nil {
		return "", err
	}
	p.constants.Digest, err = r.digests.Get(key, func() (string, error) { return p.data.Identity(), nil })
	return key, err
}

// countSites sets the number of nodes to the number of sites, where the data came split by site and
// nothing else gives that number. A file of delays needs the sites too, since it may use their names.
func (p *problemSetup) countSites(ctx context.Context) error {
	c := p.config
	split := dataset.IsFolder(c.Data) || dataset.SiteColumn(c.Partition) != ""
	counted := c.Nodes != 0 || c.GraphFile != "" || c.Contacts != ""
	if !split || counted && c.LatencyFile == "" {
		return nil
	}
	if _, err := p.loadData(ctx); err != nil {
		return err
	}
	if !counted {
		c.Nodes = len(p.data.Sites)
	}
	return nil
}

// sites returns the names that the data gives to the nodes, if it has been read and gives any.
func (p *problemSetup) sites() []string {
	if p.data == nil || !p.bySite() {
		return nil
	}
	return p.data.Sites
}

// bySite reports whether each node holds the rows of one site.
func (p *problemSetup) bySite() bool {
	name, _, _ := strings.Cut(p.config.Partition, ":")
	contiguous := strings.EqualFold(strings.TrimSpace(name), DefaultConfig().Partition)
	return p.data.Sites != nil && (contiguous || dataset.SiteColumn(p.config.Partition) != "")
}

// nameNodes takes the nodes' names from the network's file, or else from the sites. Where both have
// names, it gives each site's rows to the node of that name or label.
func (p *problemSetup) nameNodes(inNetwork, labels []string) error {
	p.names = inNetwork
	if !p.bySite() {
		return nil
	}
	if inNetwork == nil {
		p.names = p.data.Sites
		return nil
	}
	at, names := text.Shared([][]string{labels, inNetwork}, p.data.Sites)
	if at == nil {
		missing := inNetwork[slices.Index(text.Places(inNetwork, p.data.Sites), -1)]
		p.notes = append(p.notes, note.New(note.SitesInOrder, "data", p.data.Name, "missing", strconv.Quote(missing),
			"site", strconv.Quote(p.data.Sites[0]), "node", strconv.Quote(inNetwork[0])))
		return nil
	}
	matched := make([]*problem.Local, len(p.locals))
	for i, site := range at {
		if site < 0 {
			return usage.Errorf("%s has sites named as the network's nodes are, but none for the node %q: give them all the same names", p.data.Name, names[i])
		}
		matched[i] = p.locals[site]
	}
	p.locals = matched
	return nil
}

func (p *problemSetup) nodeName(i int) string {
	if p.names != nil {
		return p.names[i]
	}
	return strconv.Itoa(i)
}

// checkDigest refuses to resume a run that began on other data.
func (p *problemSetup) checkDigest(stored string) error {
	generated := p.data.Recipe != nil
	switch {
	case stored == p.constants.Digest:
		return nil
	case generated && p.data.Rows() > 0 && stored == p.data.Digest(): // format 1 knew such data by its values
		return nil
	case !generated || p.data.Test != nil && !dataset.IsShare(p.config.Test):
		return changed("data")
	}
	return usage.Errorf("cannot resume: --data %s is not what the run began with: undo any change to its config.yaml; or if an earlier version began it on another kind of processor, resume it there", p.data.Source)
}
